"""Costs between given nodes, against networkx."""

import networkx as nx
import numpy as np
import pytest

from rtnd.equilibrium.near_costs import near_costs
from rtnd.equilibrium.problem import build_roads


@pytest.mark.parametrize("seed", range(20))
def test_each_cost_is_that_of_the_shortest_route(seed):
    """With free, parallel and looping links, closed zones, and nodes that cannot be reached."""
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, 12, (2, 30))
    through, cost, ones = np.arange(12) >= 3, rng.integers(0, 5, 30) / 3, np.ones(30)
    roads = build_roads(
        tail, head, through, free_cost=cost, delay_min=ones, capacity=ones, power=ones
    )
    roots, targets = rng.integers(0, 12, (2, 80)).astype(np.uint32)
    expected = []
    for root, target in zip(roots, targets, strict=True):
        graph = nx.MultiDiGraph()
        graph.add_node(root)
        links = zip(roads.tail, roads.head, roads.free_cost, strict=True)
        graph.add_weighted_edges_from(each for each in links if through[each[0]] or each[0] == root)
        expected.append(nx.single_source_dijkstra_path_length(graph, root).get(target, np.inf))
    assert near_costs(roads, roads.free_cost, roots, targets) == pytest.approx(expected)
