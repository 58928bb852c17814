"""Solving a design, from the baseline's solution."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple, TypeVar

import numpy as np

from rtnd.emission.links import road_totals
from rtnd.equilibrium.paths import riders_by_option
from rtnd.equilibrium.problem import Problem, Transit
from rtnd.equilibrium.solver import Solution, compacted, solve
from rtnd.evaluation.city import City
from rtnd.jit import Floats
from rtnd.study.settings import Objective
from rtnd.transit.access import solver_options
from rtnd.transit.design import Design

Item = TypeVar("Item")
Result = TypeVar("Result")
Solver = Callable[[Problem, float, Solution | None, Executor | None], Solution]
LEAST_THREADED_WORK = 200_000  # origins times links, below which one solve is not shared out


class ModeChoice(NamedTuple):
    theta: float
    transit_bonus_min: float


class Totals(NamedTuple):
    """Summed over the periods, by their weights."""

    emission: float
    riders: float
    travel_time_min: float


class Outcome(NamedTuple):
    design: Design
    solutions: list[Solution]  # by period
    totals: Totals


def solver_named(name: str) -> Solver:
    if name == "paths":
        return solve
    from rtnd.equilibrium import frank_wolfe  # brings in SciPy's optimisers, which are slow to load

    solver: Solver = getattr(frank_wolfe, name)
    return solver


class Evaluator:
    """Holds the baseline. Every design starts from it, so no result depends on any other."""

    def __init__(
        self,
        city: City,
        mode_choice: ModeChoice,
        threads: Executor | None = None,
        baseline_gap: float | None = None,
        baseline_solver: Solver = solve,
    ) -> None:
        self.city, self.mode_choice, self.threads = city, mode_choice, threads
        gap = baseline_gap or city.settings.equilibrium.final_gap
        work = len(city.roads.tail) * len(city.demands[0].origin_node)
        solve_threads = threads if work >= LEAST_THREADED_WORK else None
        problems = self._problems(())
        solutions = [
            compacted(baseline_solver(problem, gap, None, solve_threads)) for problem in problems
        ]
        self.baseline = Outcome((), solutions, self._totals(solutions))
        self.total_trips = float(city.network.weighted_trips.sum())

    def _problems(self, design: Design) -> list[Problem]:
        layout, (theta, bonus_min) = self.city.layout, self.mode_choice
        batch = layout.pack([design])
        transit = Transit(*solver_options(layout.system, batch), float(theta), float(bonus_min))
        return [Problem(self.city.roads, demand, transit) for demand in self.city.demands]

    def _totals(self, solutions: list[Solution]) -> Totals:
        emission = riders = time_min = 0.0
        for weight, (problem, state, _) in zip(
            self.city.network.period_weight, solutions, strict=True
        ):
            emitted, road_min = road_totals(self.city.emitters, state.links.flow, state.links.cost)
            by_option = riders_by_option(state.paths, problem.transit)
            emission += weight * emitted
            riders += weight * by_option.sum()
            time_min += weight * (road_min + (by_option * problem.transit.off_road_min).sum())
        return Totals(float(emission), float(riders), float(time_min))

    def solve(self, design: Design, gap: float, solver: Solver = solve) -> Outcome:
        starts = zip(self._problems(design), self.baseline.solutions, strict=True)
        solutions = [solver(problem, gap, start, None) for problem, start in starts]
        return Outcome(design, solutions, self._totals(solutions))

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Do the work on the evaluator's threads, and keep the order."""
        return list(self.threads.map(work, items) if self.threads else map(work, items))

    def pct_per_unit(self, objective: Objective) -> float:
        """What a unit more of an objective's total adds to its benefit, in per cent."""
        base = self.baseline.totals
        whole = {"emission": -base.emission, "riders": self.total_trips}
        scale = whole.get(objective, -base.travel_time_min)
        return 100 / scale if scale else 0.0

    def benefits_pct(self, totals: Totals, objectives: Sequence[Objective]) -> Floats:
        """Emission and time saved as shares of the baseline's, and new riders of all trips."""
        change = np.subtract(totals, self.baseline.totals)
        order = ("emission", "riders", "travel_time")
        return np.array(
            [change[order.index(name)] * self.pct_per_unit(name) + 0.0 for name in objectives]
        )
