"""What a run never tried, though it might have: alternatives, shapes and sizes."""

from collections.abc import Collection
from typing import Any

from exactm.model.walks import count_tables
from exactm.planning.rough import log_tables
from exactm.tables.design import ALTERNATIVES, Design

_MOST_SHAPES = 12


def never_tried(tried: Collection[Design], left_out: Collection[Design]) -> dict[str, Any]:
    """What some design that was left out has, and none that was tried."""
    sides = {design.alternative for design in left_out} - {design.alternative for design in tried}
    shapes = set(map(_shape, left_out)) - set(map(_shape, tried))
    sizes: dict[str, dict[str, int]] = {}
    for side in ALTERNATIVES:
        ours, others = ([d for d in each if d.alternative == side] for each in (tried, left_out))
        if ours and others:
            trials, densest = max(d.total for d in ours), max(ours, key=lambda d: log_tables(d))
            beyond = {}
            if any(design.total > trials for design in others):
                beyond["trials_above"] = trials
            if any(log_tables(d) > log_tables(densest) + 1e-9 for d in others):
                beyond["tables_above"] = count_tables(densest)
            if beyond:
                sizes[side] = beyond
    return {
        "alternatives": [side for side in ALTERNATIVES if side in sides],
        "shapes": [f"{outcomes}x{groups}" for outcomes, groups in sorted(shapes)],
        "sizes": sizes,
    }


def in_words(untried: dict[str, Any]) -> list[str]:
    """A line for each part of `never_tried` that is not empty."""
    shapes, lines = untried["shapes"], []
    if untried["alternatives"]:
        lines.append(f"alternatives: {', '.join(untried['alternatives'])}")
    if shapes:
        more = f" and {len(shapes) - _MOST_SHAPES} more" if len(shapes) > _MOST_SHAPES else ""
        lines.append(f"shapes (outcomes x groups): {', '.join(shapes[:_MOST_SHAPES])}{more}")
    for side, beyond in untried["sizes"].items():
        forms = {"trials_above": "N above {:,}", "tables_above": "designs of over {:,} tables"}
        limits = (forms[name].format(limit) for name, limit in beyond.items())
        lines.append(f"sizes, {side}: {'; '.join(limits)}")
    return lines


def _shape(design: Design) -> tuple[int, int]:
    return design.outcomes, len(design.sizes)
