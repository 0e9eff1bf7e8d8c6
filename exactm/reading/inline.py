"""A table typed on the command line: `2 6; 7 2` or `[[2,6],[7,2]]`."""

import re

from exactm.reading.cells import Hints
from exactm.reading.documents import read_json
from exactm.reading.text import read_text
from exactm.tables.doubts import warn_of_doubts
from exactm.tables.table import Table


def looks_inline(argument: str) -> bool:
    """Whether an argument that names no file is counts rather than a mistyped path."""
    return re.search(r"[;\n]|^\s*[\[{]|^[-\d\s,.]*$", argument) is not None


def read_inline(argument: str, hints: Hints) -> Table:
    """The table in `argument`. Typed text has labels only if the hints say so."""
    if argument.lstrip().startswith(("[", "{")):
        table = read_json(argument, hints)
    else:
        table = read_text(argument.replace(";", "\n"), Hints(*map(bool, hints)))
    warn_of_doubts(table)
    return table
