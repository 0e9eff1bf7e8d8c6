"""What is kept of a long list: its start and its end."""

from collections.abc import Sequence
from typing import TypeVar

_Item = TypeVar("_Item")


def kept(length: int, most: int) -> list[range]:
    """The runs of positions to show, `most` positions in all.

    >>> kept(4, 5), kept(100, 5)
    ([range(0, 4)], [range(0, 2), range(97, 100)])
    """
    if length <= most:
        return [range(length)]
    return [range(most // 2), range(length - most + most // 2, length)]


def elided(items: Sequence[_Item], most: int, filler: _Item) -> list[_Item]:
    """At most `most` items, with `filler` in place of the middle.

    >>> elided("abcdefg", 5, "...")
    ['a', 'b', '...', 'f', 'g']
    """
    if len(items) <= most:
        return list(items)
    start, end = kept(len(items), most - 1)
    return [*items[: start.stop], filler, *items[end.start :]]
