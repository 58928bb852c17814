"""Ways out of a local optimum: designs that are sent another way, and then mended move by move.

A line that is given a new end is at first far worse than the front, whose ends are well worn. So a
climber's children have only their parent to beat, until it stops gaining.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from rtnd.search.corridors import redirect, repair
from rtnd.search.front import margins
from rtnd.search.space import Space
from rtnd.support.arrays import Floats
from rtnd.transit.design import Design

SHARE_OF_CHILDREN = 0.5
PATIENCE = 100  # children in a row that gain nothing
LEAST_FAILURES = 5  # in a step, so that a climber with no new children ends too
LEAST_COST = 0.9  # of a climber's first; or it would shed its new end, and be on the front again


@dataclass
class Climber:
    design: Design
    point: Floats
    least_cost: float
    n_failures: int = 0


class Climbers:
    """Those of one generation's screening. With `most` of 0, no random number is drawn."""

    def __init__(self, most: int, space: Space, random: Random) -> None:
        self._most, self._space, self._random = most, space, random
        self._climbers: list[Climber] = []
        self._starting: Design = ()

    def parent(self) -> Design | None:
        """A climber, if it is their turn to have a child."""
        if self._climbers and self._random.random() < SHARE_OF_CHILDREN:
            return self._random.choice(self._climbers).design
        return None

    def start(self, parents: Sequence[Design]) -> dict[Design, Design]:
        """A design and its parent, if there is room. It climbs if it is among the next children."""
        if len(self._climbers) >= self._most or not parents:
            self._starting = ()
            return {}
        space, random = self._space, self._random
        parent = random.choice(parents)
        self._starting = repair(redirect(parent, space, random), space, random)
        return {self._starting: parent}

    def advance(self, parent_of: Mapping[Design, Design], points: Floats, front: Floats) -> None:
        """Each moves on to its best child, if that trails the front by less than it does.

        `points` are the children's estimates, in their order.
        """
        children = list(parent_of)
        for climber in self._climbers:
            own = [row for row, child in enumerate(children) if parent_of[child] == climber.design]
            climber.n_failures += max(len(own), LEAST_FAILURES)
            own = [row for row in own if points[row, 0] >= climber.least_cost]
            if best := int(margins(np.vstack([climber.point, points[own]]), front).argmax()):
                row = own[best - 1]
                climber.design, climber.point, climber.n_failures = children[row], points[row], 0
        self._climbers = [each for each in self._climbers if each.n_failures < PATIENCE]
        if self._starting in parent_of:
            point = points[children.index(self._starting)]
            self._climbers.append(Climber(self._starting, point, LEAST_COST * point[0]))
