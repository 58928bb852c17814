"""Pareto fronts. A point is a cost, to be low, and then benefits in per cent, to be high."""

from collections.abc import Sequence

import moocore
import numpy as np

from rtnd.support.arrays import Floats, Ints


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


def benefit_floors(*compared: Floats) -> Floats:
    """By benefit, where the hypervolumes of sets of points start, so that they can be compared.

    That is zero, unless a design on a set's front gains nothing on the benefit. The floor then lies
    the benefit's whole range below the worst, which so keeps at least half the best one's weight.
    """
    benefits = np.vstack([points[on_front(points), 1:] for points in compared])
    worst, best = benefits.min(axis=0, initial=np.inf), benefits.max(axis=0, initial=0)
    return np.where(worst > 0, 0.0, worst - np.where(best > worst, best - worst, 1.0))


def hypervolume(points: Floats, reference_cost: float, floors: Floats | None = None) -> float:
    """What the points add to building nothing, up to the reference cost and down to the floors.

    With one benefit, that is the area under the best benefit against cost.
    """
    floors = benefit_floors(points) if floors is None else floors
    benefits = points[:, 1:]
    counts = (benefits > floors).all(axis=1) & (benefits > 0).any(axis=1)
    inside = points[counts & (points[:, 0] < reference_cost)]
    if len(inside) == 0:
        return 0.0
    of_nothing = reference_cost * float(np.prod(-floors))
    if of_nothing:
        inside = np.vstack([inside, np.zeros(points.shape[1])])
    return (
        float(moocore.hypervolume(minimised(inside), ref=[reference_cost, *-floors])) - of_nothing
    )


def thinned(points: Floats, size: int | None, kept: Sequence[int] = ()) -> Ints:
    """The rows of the front, less those that add least hypervolume, until `size` are left.

    The `kept` rows stay, even if they are more than that.
    """
    rows, floors = on_front(points), benefit_floors(points)
    while size and len(rows) > size and not (is_kept := np.isin(rows, kept)).all():
        cost = points[rows, 0]
        # The reference lies beyond the dearest design, so that the front keeps its far end.
        shares = moocore.hv_contributions(minimised(points[rows]), ref=[2 * cost.max(), *-floors])
        rows = np.delete(rows, np.argmin(np.where(is_kept, np.inf, shares)))
    return rows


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
