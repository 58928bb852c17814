"""Least costs between given nodes that lie close together, such as a zone and its stations."""

import numpy as np

from rtnd.equilibrium.problem import Roads
from rtnd.equilibrium.trees import drop_first, new_labels, push
from rtnd.support.arrays import Floats, Indices
from rtnd.support.jit import any_int, kernel


@kernel
def _sorted_costs(roads: Roads, link_cost: Floats, roots: Indices, targets: Indices) -> Floats:
    """Dijkstra's method, which goes on from a root only until the target in hand is settled."""
    labels, costs, size = new_labels(roads), np.empty(len(roots)), any_int(0)
    cost = labels.cost
    for at, root in enumerate(roots):
        if at == 0 or root != roots[at - 1]:
            for node in range(len(cost)):
                cost[node] = np.inf
            cost[root] = 0.0
            size = push(labels, any_int(0), root, 0.0)
        while size > 0 and labels.heap_cost[0] < cost[targets[at]]:
            node, here = labels.heap_node[0], labels.heap_cost[0]
            size = drop_first(labels, size)
            if here == cost[node]:
                for out in range(roads.first_out[node], roads.first_out[node + 1]):
                    head, arrival = roads.out_head[out], here + link_cost[roads.out_link[out]]
                    if arrival < cost[head]:
                        cost[head] = arrival
                        size = push(labels, size, head, arrival) if roads.through[head] else size
        costs[at] = cost[targets[at]]
    return costs


def near_costs(roads: Roads, link_cost: Floats, roots: Indices, targets: Indices) -> Floats:
    """From each root to the target in the same place; infinite where there is no route."""
    order, costs = np.argsort(roots, kind="stable"), np.empty(len(roots))
    costs[order] = _sorted_costs(roads, link_cost, roots[order], targets[order])
    return costs
