"""Swaps: two paths of a pair, cut down to the links in which they differ.

Each path is paired with the busiest of its mode, and the busiest of the two modes with each
other. Passes over these short, contiguous records do nearly all of the balancing.
"""

from typing import NamedTuple

import numpy as np

from rtnd.equilibrium.paths import CAR, Paths, links_of, off_road_min
from rtnd.equilibrium.problem import Problem
from rtnd.jit import NONE, Flags, Floats, Indices, Ints, Slots, inline, kernel, loop


class Swaps(NamedTuple):
    main: Indices  # by swap: the busiest path; the car's, in a swap between modes
    other: Indices  # by swap
    pair: Slots  # by swap: the pair if it is between modes, else NONE
    off_road_gap_min: Floats  # by swap: the main path's time off the road less the other's
    bounds: Ints  # swap s has main links from bounds[2s], other links from bounds[2s + 1]
    links: Indices
    active: Indices  # the swaps still worth a visit


@loop
def _size(paths: Paths) -> tuple[int, int]:
    """Upper bounds on the number of swaps and of their links."""
    n_swaps = n_links = 0
    for path in paths.newest:
        if paths.older[path] == NONE:
            continue
        n_paths = longest = 0
        while path != NONE:
            n_paths += 1
            longest = max(longest, len(links_of(paths, path)))
            path = paths.older[path]
        n_swaps += n_paths - 1
        n_links += 2 * longest * (n_paths - 1)
    return n_swaps, n_links


@inline
def _busiest(paths: Paths, pair: int, by_car: bool) -> int:
    busiest, path = NONE, paths.newest[pair]
    while path != NONE:
        is_of_mode = (paths.option[path] == CAR) == by_car
        if is_of_mode and (busiest == NONE or paths.flow[path] > paths.flow[busiest]):
            busiest = path
        path = paths.older[path]
    return busiest


@inline
def _write_difference(
    wanted: Indices, unwanted: Indices, marked: Flags, target: Indices, end: int
) -> int:
    for link in unwanted:
        marked[link] = True
    for link in wanted:
        target[end] = link
        end += not marked[link]
    for link in unwanted:
        marked[link] = False
    return end


@inline
def _write_links(swaps: Swaps, swap: int, main: Indices, other: Indices, marked: Flags) -> None:
    shorter, head, tail = min(len(main), len(other)), 0, 0
    while head < shorter and main[head] == other[head]:
        head += 1
    while head + tail < shorter and main[len(main) - 1 - tail] == other[len(other) - 1 - tail]:
        tail += 1
    main, other = main[head : len(main) - tail], other[head : len(other) - tail]
    middle = _write_difference(main, other, marked, swaps.links, swaps.bounds[2 * swap])
    swaps.bounds[2 * swap + 1] = middle
    swaps.bounds[2 * swap + 2] = _write_difference(other, main, marked, swaps.links, middle)


@loop
def _fill(problem: Problem, paths: Paths, swaps: Swaps, marked: Flags) -> None:
    swap = swaps.bounds[0] = 0
    for pair in range(len(paths.newest)):
        other = paths.newest[pair]
        if paths.older[other] == NONE:
            continue
        car, rider = _busiest(paths, pair, True), _busiest(paths, pair, False)
        while other != NONE:
            if other != car:
                main = car if paths.option[other] == CAR or other == rider else rider
                swaps.main[swap], swaps.other[swap] = main, other
                swaps.pair[swap] = pair if other == rider else NONE
                swaps.off_road_gap_min[swap] = off_road_min(paths, problem.transit, main)
                swaps.off_road_gap_min[swap] -= off_road_min(paths, problem.transit, other)
                swaps.active[swap] = swap
                _write_links(swaps, swap, links_of(paths, main), links_of(paths, other), marked)
                swap += 1
            other = paths.older[other]


@kernel
def list_swaps(problem: Problem, paths: Paths) -> Swaps:
    n_swaps, n_links = _size(paths)
    swaps = Swaps(
        np.empty(n_swaps, np.uint32),
        np.empty(n_swaps, np.uint32),
        np.empty(n_swaps, np.int32),
        np.empty(n_swaps),
        np.empty(2 * n_swaps + 1, np.int64),
        np.empty(n_links + 1, np.uint32),
        np.empty(n_swaps, np.uint32),
    )
    _fill(problem, paths, swaps, np.zeros(len(problem.roads.tail), np.bool_))
    return swaps
