"""First designs: lines along the corridors of demand, mended until they meet the constraints."""

from itertools import pairwise
from random import Random

import numpy as np

from rtnd.search.moves import Stops
from rtnd.search.space import Space
from rtnd.search.variation import as_design, mutate
from rtnd.transit.design import Design, stops_of

REPAIR_STEPS, REPAIR_TRIES = 60, 40


def _head_for(path: Stops, goal: int, later: Stops, space: Space, random: Random) -> None:
    """Add stations up to the goal, preferring busy ones that lie on the way."""
    while goal not in path:
        steps = [station for station in space.neighbours(path[-1]) if station not in path + later]
        step_cost, goal_cost = space.site_plan.section_costs([path[-1], goal], [*steps, goal])
        left = step_cost[-1]
        weights = [
            (space.trip_ends[station] + 1e-9) * ((left - after) / step) ** 4 / step
            if after < left < np.inf and step > 0
            else 0.0
            for station, step, after in zip(steps, step_cost, goal_cost, strict=False)
        ]
        path.append(random.choices(steps, weights)[0] if sum(weights) > 0 else goal)


def _corridor(termini: Stops, required: Stops, space: Space, random: Random) -> Stops:
    """A line between its termini, or the ends of a few trips, by way of the required stations."""
    drawn = [
        s for _ in range(random.randint(1, 2)) for s in space.stations_of_trip(random.random())
    ]
    if len({*termini, *required, *drawn}) < 2:
        drawn = random.sample(space.stations, 2)
    optional = drawn[: random.randint(0, 2)] if len({*termini, *required}) > 1 else drawn
    pending = [station for station in dict.fromkeys(required + optional) if station not in termini]
    if termini:
        waypoints = [termini[0]]
    else:  # start from an outermost station
        outermost = space.site_plan.section_costs(pending, pending).sum(axis=1).argmax()
        waypoints = [pending.pop(int(outermost))]
    while pending:
        waypoints.append(
            pending.pop(int(space.site_plan.section_costs(waypoints[-1:], pending).argmin()))
        )
    waypoints += termini[1:]
    path = waypoints[:1]
    for at, (_, goal) in enumerate(pairwise(waypoints), 2):
        _head_for(path, goal, waypoints[at:], space, random)
    return path


def draft(space: Space, random: Random) -> Design:
    """A design that may still break constraints."""
    termini = random.sample(space.constraints.termini, len(space.constraints.termini))
    n_lines = random.randint(max(1, (len(termini) + 1) // 2), space.most_lines)
    line_of = {
        station: random.randrange(n_lines) for station in space.constraints.required_stations
    }
    lines = []
    for line in range(n_lines):
        required = [station for station in line_of if line_of[station] == line]
        path = _corridor(termini[line::n_lines], required, space, random)
        if space.site_plan.existing and random.random() < 0.3:  # through running, onto a built line
            built = [
                s for s in stops_of(random.choice(space.site_plan.existing)) if s in space.trip_ends
            ]
            path = list(
                dict.fromkeys(built[:: random.choice((1, -1))] + path[: random.randint(1, 3)])
            )
        lines.append(tuple(path))
    return as_design(lines, space) or (tuple(space.stations[:2]),)


def redirect(design: Design, space: Space, random: Random) -> Design:
    """Cut a line well back, and head for the end of some trip. That may break constraints."""
    lines = list(design)
    path = list(stops_of(lines.pop(random.randrange(len(lines)))))[:: random.choice((1, -1))]
    del path[random.randint(1 + len(path) // 4, 1 + 3 * len(path) // 4) :]
    _head_for(path, random.choice(space.stations_of_trip(random.random())), [], space, random)
    return as_design([*lines, tuple(path)], space) or design


def repair(design: Design, space: Space, random: Random) -> Design:
    """Walk towards feasibility. The design that comes back may not have got there."""
    excess = space.check([design])[1].sum()
    for _ in range(REPAIR_STEPS):
        if excess == 0:
            break
        tries = [mutate(design, space, random) for _ in range(REPAIR_TRIES)]
        excesses = space.check(tries)[1].sum(axis=1)
        if excesses.min() <= excess:
            design, excess = tries[int(excesses.argmin())], excesses.min()
    return design


def first_designs(count: int, space: Space, random: Random) -> list[Design]:
    """Up to `count` distinct feasible designs."""
    found: dict[Design, float] = {}
    for _ in range(3 * count):
        found |= space.feasible([repair(draft(space, random), space, random)])
        if len(found) == count:
            break
    return list(found)
