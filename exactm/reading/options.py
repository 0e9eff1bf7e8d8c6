"""What a user can say of a table, to settle how it is read."""

from typing import Any, Literal, TypedDict, get_args

Groups = Literal["columns", "rows"]
GROUPS: tuple[Groups, ...] = get_args(Groups)

TableLike = Any
"""Nested sequences of counts, a two-dimensional array, a pandas frame or a `Table`."""


class Reading(TypedDict, total=False):
    """The keywords that every function that takes a table passes on to the reader."""
