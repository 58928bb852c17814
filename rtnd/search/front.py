"""Pareto fronts. A point is a cost, to be low, and then benefits in per cent, to be high."""

import moocore
import numpy as np

from rtnd.jit import Floats, Ints


def minimised(points: Floats) -> Floats:
    return np.column_stack([points[:, 0], -points[:, 1:]])


def on_front(points: Floats) -> Ints:
    """The rows that neither another row nor building nothing beats, by rising cost.

    Of equal rows the first is kept.
    """
    useful = np.flatnonzero((points[:, 1:] > 0).any(axis=1))
    if len(useful) == 0:
        return useful
    distinct, first = np.unique(minimised(points[useful]), axis=0, return_index=True)
    return np.asarray(useful[first[moocore.is_nondominated(distinct)]])


def hypervolume(points: Floats, reference_cost: float) -> float:
    """With one benefit, the area under the best benefit against cost, up to the reference cost."""
    inside = points[(points[:, 0] < reference_cost) & (points[:, 1:] > 0).all(axis=1)]
    reference = [reference_cost] + [0.0] * (points.shape[1] - 1)
    return float(moocore.hypervolume(minimised(inside), ref=reference)) if len(inside) else 0.0


def margins(points: Floats, front: Floats) -> Floats:
    """The benefit that each point could lose before the front matched it at no greater cost."""
    front = np.vstack([np.zeros(points.shape[1]), front])
    if points.shape[1] == 2:
        return np.asarray(points[:, 1] - best_benefit(front, points[:, 0]))
    lead = np.maximum(*(points[:, [axis]] - front[:, axis] for axis in (1, 2)))
    return np.asarray(np.where(front[:, 0] <= points[:, [0]], lead, np.inf).min(axis=1))


def best_benefit(points: Floats, budgets: Floats) -> Floats:
    """The most of the first benefit that each budget buys."""
    ordered = points[np.argsort(points[:, 0], kind="stable")]
    best = np.maximum.accumulate(np.append(0.0, ordered[:, 1]))
    return np.asarray(best[np.searchsorted(ordered[:, 0], budgets, side="right")])
