"""What any solver gives back. Nothing here tells how the equilibrium was found."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from rtnd.equilibrium.near_costs import near_costs
from rtnd.equilibrium.problem import Problem, Roads
from rtnd.equilibrium.trees import least_costs
from rtnd.errors import ConvergenceError
from rtnd.support.arrays import Floats, Indices

SOLVER_CURE = (
    "With Frank-Wolfe, use equilibrium.solver: paths or a larger gap. Otherwise look for a "
    "gridlock, a very large theta or a very small access_scale."
)


class Traffic(NamedTuple):
    """What happens on each link in a stretch of time."""

    inflow: Floats  # vehicles
    outflow: Floats
    queue: Floats  # the vehicles that wait at its end
    running_min: Floats  # the mean cost of those who enter, without their wait
    wait_min: Floats  # their mean wait
    queued_min: Floats  # the minutes that all vehicles spend in the queue within it


class Slice(NamedTuple):
    """A part of a period."""

    share: float  # of the period's trips, which set out in it
    choices: "Equilibrium | None"  # of those trips, at its times, and as if all set out in it
    traffic: Traffic


class Equilibrium(NamedTuple):
    """Flows and costs at which nobody would change route or mode."""

    flow: Floats  # by link
    cost_min: Floats  # by link, without any toll that the model itself sets
    slope: Floats  # by link: of the cost, for one more vehicle
    road_cost_min: Floats  # by pair: the cost by car, as those who choose a mode see it
    riders: Floats  # by transit option
    relative_gap: float
    restart: object = None  # whatever lets the same solver start again from here
    # From roots to targets, where drivers go by something other than the least sum of `cost_min`.
    seen_costs: Callable[[Indices, Indices], Floats] | None = None
    tolls_min: float = 0.0  # what all drivers pay to the model's own tolls
    slices: tuple[Slice, ...] = ()  # if there are any, the fields above are their sums or means

    def drive_costs(self, roads: Roads, roots: Indices, targets: Indices) -> Floats:
        """By root and target, in the same terms as `road_cost_min`."""
        if self.seen_costs:
            return self.seen_costs(roots, targets)
        return least_costs(roads, self.cost_min, roots, targets)

    def near_drive_costs(self, roads: Roads, roots: Indices, targets: Indices) -> Floats:
        """Likewise, but from each root to the target in the same place, which is near it."""
        if not self.seen_costs:
            return near_costs(roads, self.cost_min, roots, targets)
        rows, row = np.unique(roots, return_inverse=True)
        columns, column = np.unique(targets, return_inverse=True)
        return np.asarray(self.seen_costs(rows, columns)[row, column])

    @property
    def parts(self) -> list[tuple[float, "Equilibrium"]]:
        """The shares of the trips that meet the same costs, each with what it meets."""
        return [(each.share, each.choices) for each in self.slices if each.choices] or [(1.0, self)]


# From a problem, the gap to reach, a nearby equilibrium if there is one, and threads to use.
Solver = Callable[[Problem, float, Equilibrium | None, Executor | None], Equilibrium]


def require_gap(gap: float, target_gap: float, cure: str = SOLVER_CURE) -> None:
    """Raise unless the gap was reached. Every solver ends with this."""
    if not gap <= target_gap:
        raise ConvergenceError(
            f"The equilibrium stopped at relative gap {gap:.1e}, short of {target_gap:g}. {cure}"
        )
