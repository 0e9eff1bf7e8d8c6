"""The caller's numeric settings kept out of our arithmetic, and ours out of their callback."""

from collections.abc import Generator
from typing import TypeVar

import gmpy2
import numpy as np

from exactm.progress import Progress

_Value = TypeVar("_Value")

Pausable = Generator[float, None, _Value]
"""Work that pauses now and then to yield how much of it is done, from 0 to 1."""


def isolated(job: Pausable[_Value], progress: Progress) -> _Value:
    """Run each stretch of `job` with settings of our own, and call `progress` between them."""
    while True:
        # Underflow to 0 is expected of the terms of a series, and of weights.
        with np.errstate(all="ignore"), gmpy2.context():
            try:
                done = next(job)
            except StopIteration as end:
                result: _Value = end.value
                return result
        progress(done)


def scaled(job: Pausable[_Value], start: float, stop: float) -> Pausable[_Value]:
    """`job` as the part of a longer one that runs from the progress `start` to `stop`."""
    while True:
        try:
            yield start + (stop - start) * next(job)
        except StopIteration as end:
            result: _Value = end.value
            return result
