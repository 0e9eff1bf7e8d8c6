"""The caller's numeric settings kept out of our arithmetic, and ours out of their callback."""

from collections.abc import Generator
from typing import TypeVar

import gmpy2
import numpy as np

from exactm.progress import Progress

_Result = TypeVar("_Result")

Job = Generator[float, None, _Result]
"""Work that pauses now and then to yield the share of it that is done."""


def isolated(job: Job[_Result], progress: Progress | None) -> _Result:
    """Run each stretch of `job` with settings of our own, and call `progress` between them."""
    while True:
        # Underflow to 0 is expected of the terms of a series, and of weights.
        with np.errstate(all="ignore"), gmpy2.context():
            try:
                share = next(job)
            except StopIteration as end:
                result: _Result = end.value
                return result
        if progress:
            progress(share)


def scaled(job: Job[_Result], start: float, stop: float) -> Job[_Result]:
    """`job` as the part of a longer one that runs from the share `start` to `stop`."""
    while True:
        try:
            yield start + (stop - start) * next(job)
        except StopIteration as end:
            result: _Result = end.value
            return result
