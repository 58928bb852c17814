"""Breeding ordered lines: many candidates are screened, over several steps, for each one solved."""

from collections.abc import Container
from random import Random

import numpy as np

from rtnd.search.climbing import Climbers
from rtnd.search.corridors import draft, first_designs
from rtnd.search.feasibility import feasible_design
from rtnd.search.ledger import Ledger, Scorer
from rtnd.search.operators import Brood, Pick
from rtnd.search.screening import Screen, most_promising
from rtnd.search.space import Space
from rtnd.search.variation import cross, mutate
from rtnd.study.search_settings import SearchSettings
from rtnd.transit.design import Design

SPLICE_CHANCE = 0.2
CORRIDOR_CHANCE = 0.005
CHILDREN_PER_STEP = 4  # times the population
N_CLIMBERS = 4
MOST_BROODS = 6  # to fill a step with children that are new and feasible


class OrderedLines:
    """The `Operators` of the `ordered` encoding."""

    def __init__(self, space: Space, settings: SearchSettings) -> None:
        self.space, self._settings = space, settings
        self._screen = Screen(settings.anchor_generations, settings.screens_deeply)

    def first(self, random: Random) -> list[Design]:
        return first_designs(self._settings.population, self.space, random) or [
            feasible_design(self.space)
        ]

    def mutant(self, design: Design, random: Random) -> Design:
        return mutate(design, self.space, random)

    def _children(
        self, count: int, pick: Pick, seen: Container[Design], ledger: Ledger
    ) -> tuple[dict[Design, float], dict[Design, Design]]:
        """New, feasible children: the cost and the parent of each."""
        space, random = self.space, ledger.random
        costs: dict[Design, float] = {}
        parent_of: dict[Design, Design] = {}
        for _ in range(MOST_BROODS):
            brood = []
            for _ in range(count):
                parent, choice = pick(), random.random()
                if choice < CORRIDOR_CHANCE:
                    parent, child = (), draft(space, random)
                elif choice < SPLICE_CHANCE:
                    child = cross(parent, pick(), space, random)
                else:
                    child = mutate(parent, space, random)
                if not (child in parent_of or child in seen or child in ledger.solved):
                    parent_of[child] = parent
                    brood.append(child)
            costs |= space.feasible(brood)
            if len(costs) >= count:
                break
        costs = dict(list(costs.items())[:count])
        return costs, {child: parent_of[child] for child in costs}

    def breed(self, pick: Pick, ledger: Ledger, scorer: Scorer) -> Brood:
        """None was seen before. Promising children and the front may be parents, besides `pick`."""
        size, random = self._settings.population, ledger.random
        front = ledger.points(ledger.archive)
        promising: list[Design] = []
        climbers = Climbers(N_CLIMBERS * self._settings.screens_deeply, self.space, random)

        def any_parent() -> Design:
            if climber := climbers.parent():
                return climber
            choice = random.random()
            if choice < 0.5 and promising:
                return random.choice(promising)
            if choice < self._settings.front_share and ledger.archive:
                return random.choice(ledger.archive)
            return pick()

        if not (self._settings.screens and self._screen.prepare(ledger, scorer)):
            costs, _ = self._children(size, any_parent, (), ledger)
            return Brood(list(costs), costs)

        seen: set[Design] = set()
        points = front[:0]
        for done in range(0, self._settings.screening, CHILDREN_PER_STEP):
            count = size * min(CHILDREN_PER_STEP, self._settings.screening - done)
            costs, parent_of = self._children(count, any_parent, seen, ledger)
            if not costs:
                break
            seen.update(costs)
            for start, parent in climbers.start(promising).items():
                if not (start in seen or start in ledger.solved) and (
                    new := self.space.feasible([start])
                ):
                    costs, parent_of[start] = costs | new, parent
                    seen.add(start)
            guessed = np.column_stack(
                [list(costs.values()), self._screen.benefits(parent_of, ledger)]
            )
            contenders, points = promising + list(costs), np.vstack([points, guessed])
            rows = most_promising(points, front, size)
            promising, points = [contenders[row] for row in rows], points[rows]
            climbers.advance(parent_of, guessed, np.vstack([front, points]))
        estimates = dict(zip(promising, points, strict=True))
        costs = {design: point[0] for design, point in estimates.items()}
        return Brood(promising, costs, estimates)
