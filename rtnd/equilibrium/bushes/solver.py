"""Rounds of surveys, which threads share, and of balancing, which is a small part of the work."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rtnd.equilibrium.bushes.modes import Split, carried_over
from rtnd.equilibrium.bushes.sharing import balance
from rtnd.equilibrium.bushes.survey import Bushes, Survey, make_moves, plant, survey
from rtnd.equilibrium.link_costs import Links
from rtnd.equilibrium.problem import Problem
from rtnd.equilibrium.result import Equilibrium, require_gap
from rtnd.equilibrium.solver import reprice
from rtnd.support.arrays import Floats
from rtnd.support.memory import release_freed_memory

Done = TypeVar("Done")
MOST_ROUNDS = 400
N_RANGES = 32  # of origins; fixed, so that the result does not depend on the threads
N_TURNS = 16  # in which the origins of a range are first loaded
ROUND_GAIN = 0.003  # a round's passes aim at this share of its gap, as they cost little
LAST_GAIN = 0.05  # but no lower than this share of the target


class BushSolution(NamedTuple):
    """What this solver keeps in `Equilibrium.restart`."""

    problem: Problem
    ranges: list[Bushes]


def _empty_ranges(problem: Problem) -> list[Bushes]:
    n_origins, roads = len(problem.demand.origin_node), problem.roads
    kind = np.uint16 if max(len(roads.tail), len(roads.through)) < 2**16 else np.uint32
    cuts = sorted({n_origins * part // N_RANGES for part in range(N_RANGES + 1)})
    return [
        Bushes(
            first,
            np.empty((end - first, len(roads.through)), kind),
            np.empty((end - first, len(roads.through)), kind),
            np.zeros(end - first + 1, np.int64),
            np.zeros(0, np.uint32),
            np.zeros(0),
        )
        for first, end in pairwise(cuts)
    ]


def _shared(
    work: Callable[[Any], Done], items: Iterable[Any], threads: Executor | None
) -> list[Done]:
    return list(threads.map(work, items) if threads else map(work, items))


def _priced(problem: Problem, flow: Floats) -> Links:
    links = Links(flow, np.empty(len(flow)), np.empty(len(flow)))
    reprice(problem.roads, links)
    return links


def _first_loading(problem: Problem, ranges: list[Bushes], threads: Executor | None) -> Floats:
    """Origins take their routes in turns, each on the roads that those before have filled."""
    flow = np.zeros(len(problem.roads.tail))
    for turn in range(N_TURNS):
        cost = _priced(problem, flow).cost
        work = partial(plant, problem, cost, first_row=turn, stride=N_TURNS)
        flow = flow + np.sum(_shared(work, ranges, threads), axis=0)
    return flow


def _in_order(surveys: dict[int, Survey]) -> list[Survey]:
    return [surveys[part] for part in sorted(surveys)]


def _gap(problem: Problem, surveys: list[Survey], links: Links, flow: Floats) -> float:
    """As for paths. A flow that is not the one that was priced counts as excess too."""
    excess_cost = sum(found.excess_cost for found in surveys)
    excess_cost += (np.abs(flow - links.flow) * links.cost).sum()
    misplaced_trips = sum(found.misplaced_trips for found in surveys)
    route_gap = excess_cost and excess_cost / (np.maximum(flow, links.flow) * links.cost).sum()
    mode_gap = misplaced_trips and misplaced_trips / problem.demand.trips.sum()
    return float(np.maximum(route_gap, mode_gap))


def solve_bushes(
    problem: Problem, gap: float, start: Equilibrium | None = None, threads: Executor | None = None
) -> Equilibrium:
    """Solve to the relative gap, or raise. Threads speed it up, and change no bit."""
    n_options = len(problem.transit.node)
    if start and isinstance(start.restart, BushSolution):
        ranges, flow = list(start.restart.ranges), start.flow.copy()
        riders = carried_over(problem, start.restart.problem, start.riders)
        trees = [(np.empty_like(each.order), np.empty_like(each.via)) for each in ranges]
    else:
        ranges, riders = _empty_ranges(problem), np.zeros(n_options)
        flow = _first_loading(problem, ranges, threads)
        trees = [(each.order, each.via) for each in ranges]
    split = Split(riders, np.empty(n_options), np.empty(len(problem.demand.trips)))
    links, reached = _priced(problem, flow), np.inf
    surveys: dict[int, Survey] = {}  # each is dropped once used, since the first ones are large
    moves: list[tuple[float, Floats]] = []

    def renew(part: int) -> None:
        if found := surveys.pop(part, None):
            make_moves(problem, ranges[part], found, split, *moves[part])
        ranges[part], surveys[part] = survey(problem, links.cost, ranges[part], split, *trees[part])

    for _ in range(MOST_ROUNDS):
        release_freed_memory()
        _shared(renew, range(len(ranges)), threads)
        if not np.isfinite(split.road_cost).all():
            raise ValueError("some pairs have no route by road")
        flow = np.sum([found.flow for found in _in_order(surveys)], axis=0)
        reached, first_cost = _gap(problem, _in_order(surveys), links, flow), links.cost
        links = _priced(problem, flow)
        if not reached > gap:
            break
        aim = max(ROUND_GAIN * min(reached, 1.0), LAST_GAIN * gap)
        moves = balance(problem, links, _in_order(surveys), first_cost, aim)
    require_gap(reached, gap)
    return Equilibrium(*links, split.road_cost, riders, reached, BushSolution(problem, ranges))
