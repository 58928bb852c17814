"""The few designs that a reader is shown first."""

import math
from typing import NamedTuple

import numpy as np

from rtnd.jit import Floats

BUDGET_SHARES = {"small": 0.2, "middle": 0.5, "large": 1.0}


class Highlight(NamedTuple):
    name: str
    row: int
    budget: float | None


def _rounded_up(cost: float) -> float:
    """To two significant digits."""
    step = 10.0 ** (math.floor(math.log10(cost)) - 1) if cost > 0 else 1.0
    return math.ceil(cost / step) * step


def knee(points: Floats) -> int:
    """The row furthest above the chord from building nothing to the best first benefit."""
    cost, benefit = points[np.argmax(points[:, 1]), :2]
    return int(np.argmax(points[:, 1] * cost - points[:, 0] * benefit + 1e-12 * points[:, 1]))


def highlights(front: Floats) -> list[Highlight]:
    """The best first benefit within a small, a middle and a large budget, and the knee."""
    if len(front) == 0:
        return []
    picks, cheapest, dearest = [], front[0, 0], front[np.argmax(front[:, 1]), 0]
    for name, share in BUDGET_SHARES.items():
        budget = _rounded_up(cheapest + share * (dearest - cheapest))
        is_affordable = front[:, 0] <= budget * (1 + 1e-12)
        picks.append(
            Highlight(name, int(np.argmax(np.where(is_affordable, front[:, 1], -np.inf))), budget)
        )
    return [*picks, Highlight("knee", knee(front), None)]
