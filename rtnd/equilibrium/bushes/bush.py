"""One origin's traffic, as a tree of shortest routes and the flows on its detours.

A detour is a link in use that is not on the tree. The tree carries whatever else each node needs,
so its flows are never stored, and rounding cannot lose a trip.
"""

from typing import NamedTuple

import numpy as np

from rtnd.equilibrium.problem import Roads
from rtnd.equilibrium.trees import NO_LINK
from rtnd.support.arrays import NONE, Flags, Floats, Indices, Ints, Slots
from rtnd.support.jit import inline, kernel, loop

NEGLIGIBLE = 1e-15  # of an origin's trips
EXACT_PASSES = 64  # of `load_tree`, after which each pass cuts twice as deep


class Loading(NamedTuple):
    """One way for the origin's cars to spread over its bush."""

    ending: Floats  # by node: the cars that end there
    on_tree: Floats  # by node: those that arrive by its tree link
    on_detour: Floats  # by detour


class Bush(NamedTuple):
    """One thread's space for the origin in hand."""

    order: Indices  # the nodes, each after its parent
    via: Indices  # by node: its tree link
    parent: Indices  # by node: that link's tail, or one past the last node
    detour_link: Indices
    first_in: Slots  # by node: a detour that ends there, or NONE
    next_in: Slots  # by detour: another that ends at the same node
    n_detours: Ints  # one number
    now: Loading
    wanted: Loading  # if every pair split between the modes as today's costs say
    old_via: Indices  # scratch by node, as are the rest
    old_order: Indices
    is_placed: Flags


@kernel
def _new_loading(n_nodes: int, n_links: int) -> Loading:
    return Loading(np.zeros(n_nodes), np.zeros(n_nodes + 1), np.zeros(n_links))


@kernel
def new_bush(n_nodes: int, n_links: int) -> Bush:
    by_node = np.empty((5, n_nodes), np.uint32)
    return Bush(
        by_node[0],
        by_node[1],
        by_node[2],
        np.empty(n_links, np.uint32),
        np.full(n_nodes, NONE, np.int32),
        np.empty(n_links, np.int32),
        np.zeros(1, np.int64),
        _new_loading(n_nodes, n_links),
        _new_loading(n_nodes, n_links),
        by_node[3],
        by_node[4],
        np.empty(n_nodes + 1, np.bool_),
    )


@inline
def add_detour(roads: Roads, bush: Bush, link: int, flow: float) -> None:
    detour, head = bush.n_detours[0], roads.head[link]
    bush.detour_link[detour], bush.now.on_detour[detour] = link, flow
    bush.next_in[detour], bush.first_in[head] = bush.first_in[head], detour
    bush.n_detours[0] += 1


@inline
def clear_detours(roads: Roads, bush: Bush) -> None:
    for link in bush.detour_link[: bush.n_detours[0]]:
        bush.first_in[roads.head[link]] = NONE
    bush.n_detours[0] = 0


@loop
def find_parents(roads: Roads, bush: Bush) -> None:
    for node, link in enumerate(bush.via):
        bush.parent[node] = np.uint32(len(bush.via)) if link == NO_LINK else roads.tail[link]


@loop
def put_parents_first(bush: Bush) -> None:
    """The shortest-path method leaves a few nodes ahead of their parents."""
    for at, node in enumerate(bush.order):
        bush.old_order[at], bush.is_placed[at] = node, False
    bush.is_placed[len(bush.order)] = True
    n_placed = 0
    for node in bush.old_order:
        if bush.is_placed[node]:
            continue
        above = bush.parent[node]
        while not bush.is_placed[above]:
            n_placed, above = n_placed + 1, bush.parent[above]
        at, n_placed = n_placed, n_placed + 1
        while node != above:
            bush.order[at], bush.is_placed[node] = node, True
            at, node = at - 1, bush.parent[node]


@inline
def _cut_detours(roads: Roads, bush: Bush, cars: Loading, node: int, depth: float) -> bool:
    """Cut `depth` times what they bring beyond the node's need. False if there was none to cut."""
    surplus, total, detour = -cars.on_tree[node], 0.0, bush.first_in[node]
    while detour != NONE:
        total, detour = total + cars.on_detour[detour], bush.next_in[detour]
    detour = bush.first_in[node] if total > 0 else NONE
    while detour != NONE:
        cut = cars.on_detour[detour] * min(depth * surplus / total, 1.0)
        cars.on_detour[detour] -= cut
        cars.on_tree[roads.tail[bush.detour_link[detour]]] -= cut
        detour = bush.next_in[detour]
    cars.on_tree[node] = max(min(depth * surplus, total) - surplus, 0.0)
    return total > 0


@loop
def load_tree(roads: Roads, bush: Bush, cars: Loading, negligible: float) -> None:
    """Find the tree's flows, from where the cars end and from the detours.

    A cut in a detour that closes a loop comes back as the same surplus, so exact cuts could take
    for ever to drain the loop. Deeper ones are safe, since the tree makes up the difference.
    """
    has_cut, n_passes, depth = True, 0, 1.0
    while has_cut:
        has_cut, n_passes = False, n_passes + 1
        depth *= 2.0 if n_passes > EXACT_PASSES else 1.0
        for node, ending in enumerate(cars.ending):
            cars.on_tree[node] = ending
        for detour in range(bush.n_detours[0]):
            cars.on_tree[roads.tail[bush.detour_link[detour]]] += cars.on_detour[detour]
            cars.on_tree[roads.head[bush.detour_link[detour]]] -= cars.on_detour[detour]
        for node in bush.order[::-1]:
            if cars.on_tree[node] < -negligible:
                has_cut |= _cut_detours(roads, bush, cars, node, depth)
            cars.on_tree[bush.parent[node]] += cars.on_tree[node]


@loop
def move_to_new_tree(roads: Roads, bush: Bush, negligible: float) -> None:
    """The same flows on the tree that has replaced `old_via`, whose other links become detours."""
    now, n_before = bush.now, bush.n_detours[0]
    for node, link in enumerate(bush.old_via):
        if link != bush.via[node]:
            if now.on_tree[node] > negligible:
                add_detour(roads, bush, link, now.on_tree[node])
            now.on_tree[node] = 0.0
    n_all = bush.n_detours[0]
    clear_detours(roads, bush)
    for detour in range(n_all):
        link, flow = bush.detour_link[detour], now.on_detour[detour]
        if detour < n_before and link == bush.via[roads.head[link]]:
            now.on_tree[roads.head[link]] = flow
        elif flow > negligible:
            add_detour(roads, bush, link, flow)


@loop
def add_to_links(bush: Bush, cars: Loading, link_flow: Floats) -> None:
    for node, link in enumerate(bush.via):
        if link != NO_LINK:
            link_flow[link] += cars.on_tree[node]
    for detour in range(bush.n_detours[0]):
        link_flow[bush.detour_link[detour]] += cars.on_detour[detour]
