"""The urn's settings, fitted to the weighty tables of a pilot run: the cross-entropy method."""

import numpy as np

from exactm.monte_carlo.importance.urn import HIGHEST, LOWEST, Draws, Settings, Urn
from exactm.monte_carlo.logarithms import Doubles

TRIALS = 110  # about how many settings one fit tries

_LEADERS = 30
_STARTS = 8
_STEPS = (2, 0.7, 0.25, 0.08)


def fitted(urn: Urn, settings: Settings, drawn: Draws, log_weights: Doubles, size: int) -> Settings:
    """The settings that make a weighted sample of `size` draws most likely."""
    leaders = np.argsort(-log_weights)[: min(_LEADERS, np.isfinite(log_weights).sum())]
    if not len(leaders):
        return settings
    # The heaviest draws count alike, or the fit would follow a single one.
    sums = np.exp(np.minimum(log_weights - log_weights[leaders[-1]], 0)).cumsum()
    picks = np.searchsorted(sums, sums[-1] * (np.arange(size) + 0.5) / size)
    which, repeats = np.unique(picks, return_counts=True)
    sample = drawn.select(which)

    def score(trial: Settings) -> float:
        return float((repeats * urn.log_density(trial[:, None], sample)).sum() / size)

    starts = settings.T if settings.shape[1] == 1 else settings.T[leaders[:_STARTS]]
    best = max(starts, key=score)
    highest = score(best)
    for step in _STEPS:
        for _ in range(3):
            before = highest
            for move in step * np.eye(len(best)):
                for trial in np.clip([best + move, best - move], LOWEST, HIGHEST):
                    if (trial != best).any() and (value := score(trial)) > highest + 1e-3:
                        best, highest = trial, value
                        break
            if highest < before + 0.02:
                break
    return np.asarray(best[:, None])
