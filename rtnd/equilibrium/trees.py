"""Shortest-path trees that start from the tree of the round before.

Costs change little between rounds. So the old tree is priced, one flat scan of the links finds
where it can be bettered, and a sweep in the remembered order carries those gains on with no heap.
Dijkstra's method mends what the sweep had already passed. The first tree is mostly mending.
"""

from typing import NamedTuple

import numpy as np

from rtnd.equilibrium.problem import Roads
from rtnd.support.arrays import Flags, Floats, Indices
from rtnd.support.jit import inline, kernel, loop

NO_LINK = 2**32 - 1


class Trees(NamedTuple):
    order: Indices  # by origin: the nodes, roughly nearest first
    via: Indices  # by origin and node: the last link of the shortest route


class Labels(NamedTuple):
    """One thread's scratch space. All but the heap is by node."""

    cost: Floats
    onward_cost: Floats  # on the old tree; infinite where no route may pass through
    improved: Flags  # on the old tree's cost
    swept: Flags  # the sweep has passed it, and routes may pass through it
    mended: Flags
    mended_order: Indices
    heap_cost: Floats  # a node enters the heap once for each link that improves it
    heap_node: Indices


@kernel
def new_labels(roads: Roads) -> Labels:
    n_nodes, heap_size = len(roads.through), 2 * len(roads.tail) + 2
    return Labels(
        np.empty(n_nodes),
        np.empty(n_nodes),
        np.empty(n_nodes, np.bool_),
        np.empty(n_nodes, np.bool_),
        np.empty(n_nodes, np.bool_),
        np.empty(n_nodes, np.uint32),
        np.empty(heap_size),
        np.empty(heap_size, np.uint32),
    )


def new_trees(n_origins: int, n_nodes: int) -> Trees:
    order = np.tile(np.arange(n_nodes, dtype=np.uint32), (n_origins, 1))
    return Trees(order, np.full_like(order, NO_LINK))


@inline
def push(labels: Labels, size: int, node: int, cost: float) -> int:
    slot = size
    while slot > 0 and labels.heap_cost[(slot - 1) >> 1] > cost:
        parent = (slot - 1) >> 1
        labels.heap_cost[slot] = labels.heap_cost[parent]
        labels.heap_node[slot] = labels.heap_node[parent]
        slot = parent
    labels.heap_cost[slot] = cost
    labels.heap_node[slot] = node
    return size + 1


@inline
def drop_first(labels: Labels, size: int) -> int:
    size -= 1
    cost, node = labels.heap_cost[size], labels.heap_node[size]
    slot, child = 0, 1
    while child < size:
        child += labels.heap_cost[child + 1] < labels.heap_cost[child]
        if labels.heap_cost[child] >= cost:
            break
        labels.heap_cost[slot] = labels.heap_cost[child]
        labels.heap_node[slot] = labels.heap_node[child]
        slot, child = child, 2 * child + 1
    labels.heap_cost[slot] = cost
    labels.heap_node[slot] = node
    return size


@inline
def _follow_links(
    roads: Roads, link_cost: Floats, labels: Labels, via: Indices, node: int, size: int
) -> int:
    """Improve the node's neighbours, and queue those that the sweep has passed."""
    here = labels.cost[node]
    for out in range(roads.first_out[node], roads.first_out[node + 1]):
        link, head = roads.out_link[out], roads.out_head[out]
        cost, known = here + link_cost[link], labels.cost[head]
        is_better = cost < known
        labels.cost[head] = min(cost, known)
        via[head] = link if is_better else via[head]
        labels.improved[head] |= is_better
        if is_better & labels.swept[head]:
            size = push(labels, size, head, cost)
    return size


@inline
def _merge_order(labels: Labels, order: Indices, n_mended: int) -> None:
    """Put the mended nodes where their new costs belong."""
    n_kept = 0
    for node in order:
        order[n_kept] = node
        n_kept += not labels.mended[node]
    while n_mended > 0:
        node = labels.mended_order[n_mended - 1]
        while n_kept > 0 and labels.cost[order[n_kept - 1]] > labels.cost[node]:
            order[n_kept + n_mended - 1] = order[n_kept - 1]
            n_kept -= 1
        n_mended -= 1
        order[n_kept + n_mended] = node


@inline
def _price_tree(
    roads: Roads, link_cost: Floats, root: int, order: Indices, via: Indices, labels: Labels
) -> None:
    for node in range(len(order)):
        labels.cost[node] = labels.onward_cost[node] = np.inf
        labels.improved[node] = labels.swept[node] = labels.mended[node] = False
    labels.cost[root] = labels.onward_cost[root] = 0.0
    for node in order:
        if via[node] != NO_LINK:
            cost = labels.onward_cost[roads.tail[via[node]]] + link_cost[via[node]]
            labels.cost[node] = cost
            labels.onward_cost[node] = cost + roads.barrier[node]


@inline
def mend(
    roads: Roads, link_cost: Floats, labels: Labels, order: Indices, via: Indices, size: int
) -> None:
    """Dijkstra's method, from the nodes on the heap."""
    n_mended = 0
    while size > 0:
        node = labels.heap_node[0]
        size = drop_first(labels, size)
        if not labels.mended[node]:
            labels.mended[node] = True
            labels.mended_order[n_mended] = node
            n_mended += 1
            size = _follow_links(roads, link_cost, labels, via, node, size)
    if n_mended > 0:
        _merge_order(labels, order, n_mended)


@loop
def shortest_tree(
    roads: Roads, link_cost: Floats, root: int, order: Indices, via: Indices, labels: Labels
) -> None:
    """Leave each node's least cost from `root` in `labels.cost`, and update the tree."""
    _price_tree(roads, link_cost, root, order, via, labels)
    for link in range(len(link_cost)):
        cost, head = labels.onward_cost[roads.tail[link]] + link_cost[link], roads.head[link]
        if cost < labels.cost[head]:
            labels.cost[head], via[head], labels.improved[head] = cost, link, True
    size = 0
    for node in order:
        labels.swept[node] = roads.through[node]
        if labels.improved[node] & roads.through[node]:
            size = _follow_links(roads, link_cost, labels, via, node, size)
    mend(roads, link_cost, labels, order, via, size)


@kernel
def least_costs(roads: Roads, link_cost: Floats, roots: Indices, targets: Indices) -> Floats:
    """The least cost from each root to each target; infinite where there is no route."""
    labels = new_labels(roads)
    order = np.empty(len(roads.through), np.uint32)
    via = np.empty(len(roads.through), np.uint32)
    for node in range(len(order)):
        order[node] = node
    costs = np.empty((len(roots), len(targets)))
    for row in range(len(roots)):
        for node in range(len(via)):
            via[node] = NO_LINK
        shortest_tree(roads, link_cost, roots[row], order, via, labels)
        for column in range(len(targets)):
            costs[row, column] = labels.cost[targets[column]]
    return costs
