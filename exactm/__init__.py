"""exactm: the exact reference implementation of the m-test for contingency tables.

m_test         the exact p-value of a table
probability    a table's exact probability under the null
distribution   every table of a design, with its probability and p-value
read_table     a table from a file that R, pandas or a spreadsheet saved
"""

from exactm.errors import InputError, TableWarning, TooLargeError, WorkerError
from exactm.inference.distribution import Entry, distribution
from exactm.inference.result import Result
from exactm.inference.significance import m_test, probability
from exactm.tables.table import Table
from exactm.version import __version__

__all__ = [
    "Entry",
    "InputError",
    "Result",
    "Table",
    "TableWarning",
    "TooLargeError",
    "WorkerError",
    "__version__",
    "distribution",
    "m_test",
    "probability",
]
