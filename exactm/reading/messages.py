"""What the reader tells a user. Its options are spelt last, as flags or as keywords."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from exactm.errors import InputError, TooLargeError
from exactm.quoting import quoted

Keywords = Mapping[str, object]
"""Options to give together. `...` stands for a label that only the user knows."""


class OptionAdvice(NamedTuple):
    """Sentences with a `{}` for each choice of options. A user's text never goes into them."""

    template: str
    choices: tuple[Keywords, ...]

    def spelt(self, as_flags: bool) -> str:
        """For the command line, or for Python.

        >>> advice = advise("Give {}", {"ignore": ["NA", "row 3"], "header": False})
        >>> print(advice.spelt(True), advice.spelt(False), sep="\\n")
        Give --ignore NA --ignore 'row 3' --no-header
        Give ignore=['NA', 'row 3'], header=False
        """
        spell = _flags if as_flags else _keywords
        return self.template.format(*map(spell, self.choices))


def advise(template: str, *choices: Keywords) -> OptionAdvice:
    """Advice that names these choices."""
    return OptionAdvice(template, choices)


def if_subjects(count_column: object = ...) -> OptionAdvice:
    """Columns of labels have three readings. To name only one would lead some users astray."""
    crossed = {"outcome_column": ..., "group_column": ...}
    return advise(
        "If each row is one subject, with its outcome in one column and its group in another, "
        "give {}. If a third column says how many subjects a row stands for, add {}. If each "
        "column holds the answers of one group, first stack them into a column of answers beside "
        "a column of group names",
        crossed,
        {"count_column": count_column},
    )


class WarningText(str):
    """A warning in `Table.warnings`. It keeps its advice, which a later option may follow."""

    advice: OptionAdvice


class Doubt(NamedTuple):
    """Another reading is plausible."""

    finding: str
    taken: str
    """The reading that was taken."""
    advice: OptionAdvice
    about: object = None
    """The row or column in doubt, if it is one. Each gets only its first warning."""
    is_slight: bool = False
    """Chance explains it well, so it is only a note."""
    is_grave: bool = False
    """A file is refused for it. An object was given its shape on purpose, so it only warns."""

    def text(self, as_flags: bool) -> WarningText:
        """The whole message."""
        text = WarningText(f"{self.finding}; {self.taken}. {self.advice.spelt(as_flags)}")
        text.advice = self.advice
        return text


class Refusal(InputError):
    """An error with advice. `reworded` turns it into the `kind` of error that a user gets."""

    def __init__(
        self, finding: str, *advice: OptionAdvice, kind: type[InputError] = InputError
    ) -> None:
        super().__init__(finding)
        self.advice, self.kind = advice, kind


def reworded(error: InputError, as_flags: bool, before: str = "", after: str = "") -> InputError:
    """The error with its advice spelt out, between two more pieces of text."""
    sentences = [str(error)]
    kind = TooLargeError if isinstance(error, TooLargeError) else InputError
    if isinstance(error, Refusal):
        sentences += [advice.spelt(as_flags) for advice in error.advice]
        kind = error.kind
    return kind(before + ". ".join(sentences) + after)


def option_name(keyword: str, as_flags: bool) -> str:
    """An option without its value, such as `--ignore` or `ignore=`."""
    return f"--{keyword}" if as_flags else f"{keyword}="


def listed(labels: Iterable[str], most: int = 12) -> str:
    """Labels for a message.

    >>> listed("abc", most=2)
    "'a', 'b' and 1 more"
    """
    labels = list(labels)
    shown = ", ".join(map(quoted, labels[:most]))
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most:,} more"


def _flags(choice: Keywords) -> str:
    import shlex

    words = []
    for keyword, given in choice.items():
        flag = keyword.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                words += [f"--{flag}", "NAME" if value is ... else shlex.quote(str(value))]
    return " ".join(words)


def _keywords(choice: Keywords) -> str:
    return ", ".join(
        f"{keyword}=..." if value is ... else f"{keyword}={value!r}"
        for keyword, value in choice.items()
    )
