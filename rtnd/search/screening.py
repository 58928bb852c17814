"""Guessing unsolved designs' points, and choosing those worth a solve."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from rtnd.search.front import margins
from rtnd.search.ledger import Estimator, Ledger, Scorer
from rtnd.support.arrays import Floats, Ints
from rtnd.transit.design import Design, stations_of

N_ANCHORS = 5  # along the front, besides building nothing
MOST_SCALE = 2.0


class Screen:
    """A child's estimate is its parent's benefit, plus the change that the nearest anchor sees.

    Over many steps, a design grown from a small parent would gain all of an anchor's optimism, and
    crowd better ones out. `is_scaled` corrects each anchor by the solved front.
    """

    def __init__(self, anchor_generations: int, is_scaled: bool = False) -> None:
        self._anchor_generations, self._is_scaled = anchor_generations, is_scaled
        self._estimators: dict[Design, Estimator] = {}
        self._offsets: dict[
            Design, tuple[Design, Floats]
        ] = {}  # an anchor, and the constant to add

    def prepare(self, ledger: Ledger, scorer: Scorer) -> bool:
        """Get ready for a generation. False if the solves left are too few to set any anchor."""
        if (ledger.generation - 1) % self._anchor_generations == 0:
            costs = ledger.points(ledger.archive)[:, 0]
            targets = (np.arange(N_ANCHORS) + 0.7) / N_ANCHORS * costs.max(initial=0)
            along = [
                ledger.archive[np.abs(costs - cost).argmin()] for cost in targets if len(costs)
            ]
            anchors = list(dict.fromkeys([(), *along]))
            n_solves = scorer.solves_per_estimator * len(set(anchors) - set(ledger.anchors))
            if n_solves < ledger.solves_left():
                ledger.anchors, ledger.n_solves = anchors, ledger.n_solves + n_solves
        new = [anchor for anchor in ledger.anchors if anchor not in self._estimators]
        self._estimators |= zip(new, scorer.estimators(new), strict=True)
        self._estimators = {anchor: self._estimators[anchor] for anchor in ledger.anchors}
        self._stations = {anchor: stations_of(anchor) for anchor in ledger.anchors}
        self._scales = {anchor: self._scale(anchor, ledger) for anchor in ledger.anchors}
        self._offsets = {(): ((), -self._estimates({(): ()})[()])} if ledger.anchors else {}
        return bool(ledger.anchors)

    def _scale(self, anchor: Design, ledger: Ledger) -> Floats:
        """By objective: the front's solved benefits over their estimates, by least squares."""
        if not (self._is_scaled and ledger.archive):
            return np.ones(ledger.n_benefits)
        estimates = self._estimators[anchor]([(), *ledger.archive])
        guessed, solved = estimates[1:] - estimates[0], ledger.points(ledger.archive)[:, 1:]
        squares = (guessed**2).sum(axis=0)
        ratio = (guessed * solved).sum(axis=0) / np.where(squares > 0, squares, np.inf)
        return np.where(ratio > 0, np.clip(ratio, 1 / MOST_SCALE, MOST_SCALE), 1.0)

    def _estimates(self, anchor_of: Mapping[Design, Design]) -> dict[Design, Floats]:
        groups = defaultdict(list)
        for design, anchor in anchor_of.items():
            groups[anchor].append(design)
        return {
            design: self._scales[anchor] * estimate
            for anchor, designs in groups.items()
            for design, estimate in zip(designs, self._estimators[anchor](designs), strict=True)
        }

    def _nearest_anchor(self, design: Design) -> Design:
        stations = stations_of(design)
        return min(self._stations, key=lambda anchor: len(self._stations[anchor] ^ stations))

    def benefits(self, parent_of: Mapping[Design, Design], ledger: Ledger) -> Floats:
        """By child. A parent is solved, or was a child in this generation, or is no design."""
        new_parents = dict.fromkeys(p for p in parent_of.values() if p not in self._offsets)
        anchor_of = {parent: self._nearest_anchor(parent) for parent in new_parents}
        for parent, estimate in self._estimates(anchor_of).items():
            self._offsets[parent] = anchor_of[parent], ledger.solved[parent].point[1:] - estimate
        offsets = {child: self._offsets[parent] for child, parent in parent_of.items()}
        self._offsets |= offsets
        estimates = self._estimates({child: anchor for child, (anchor, _) in offsets.items()})
        ledger.n_screened += len(offsets)
        constants = np.array([constant for _, constant in offsets.values()])
        return np.asarray(np.array([estimates[child] for child in offsets]) + constants)


def most_promising(points: Floats, front: Floats, count: int) -> Ints:
    """The rows with the best margins over the front, taken in turn from bands of cost."""
    margin = margins(points, front)
    top_cost = max(front[:, 0].max(initial=0), points[margin > 0, 0].max(initial=0)) or 1.0
    band = np.minimum(points[:, 0] / top_cost * count, count).astype(int)
    order = np.lexsort((-margin, band))
    turn = np.arange(len(order)) - np.searchsorted(band[order], band[order])
    # A band's best goes first even if it trails the front: such designs are stepping stones.
    turn = np.where(margin[order] > 0, turn / 3, turn)
    return np.asarray(order[np.lexsort((-margin[order], turn))][:count])
