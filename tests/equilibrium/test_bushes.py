"""The solver for regions, held to the equilibrium's definition and to the solver for paths."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.random import default_rng

from benchmarks.cities import grid_problem, public_problem
from benchmarks.judge import relative_gap
from rtnd import ConvergenceError, Model, load_study
from rtnd.equilibrium import default
from rtnd.equilibrium.bushes import solver
from rtnd.equilibrium.bushes.bush import add_detour, add_to_links, find_parents, load_tree, new_bush
from rtnd.equilibrium.bushes.solver import BushSolution, solve_bushes
from rtnd.equilibrium.problem import build_roads, no_transit
from rtnd.equilibrium.trees import NO_LINK
from tests.equilibrium.problems import check_equilibrium, random_problem, random_transit
from tests.towns import scattered, write_town


@settings(max_examples=100)
@given(st.integers(0, 10**6))
@example(19)  # in these, a tie feeds a dear detour across a link that costs nothing
@example(117)
@example(901)  # a neighbour of the origin comes late in the order
def test_conservation_wardrop_and_logit_hold_cold_and_warm(seed):
    problem, link, pairs = random_problem(seed)
    for transit in (no_transit(problem.demand), problem.transit._replace(theta=0.2)):
        cold = solve_bushes(problem._replace(transit=transit), 1e-11)
        check_equilibrium(cold, link, pairs)
    rng = default_rng(seed + 1)
    demand = problem.demand._replace(trips=problem.demand.trips * rng.uniform(0, 2, len(pairs)))
    other = random_transit(rng, len(pairs), len(problem.roads.through), 0.1)
    warm = solve_bushes(problem._replace(demand=demand, transit=other), 1e-11, cold)
    check_equilibrium(warm, link, pairs)


@numba.njit
def _link_flows(roads, bush, detours, negligible):
    flow = np.zeros(len(roads.tail))
    find_parents(roads, bush)
    for link, cars in detours:
        add_detour(roads, bush, link, cars)
    load_tree(roads, bush, bush.now, negligible)
    add_to_links(bush, bush.now, flow)
    return flow


def test_a_surplus_from_rounding_does_not_go_round_a_loop_for_ever():
    """Nodes 3 and 4 each get a negligible surplus. The sum reaches node 1, whose only detour
    closes a loop of 1,000 cars, which exact cuts would take 1e14 passes to drain."""
    tail, head, ones = np.array([0, 1, 1, 1, 2, 0, 0]), np.array([1, 2, 3, 4, 1, 3, 4]), np.ones(7)
    roads = build_roads(
        tail, head, np.ones(5, bool), free_cost=ones, delay_min=ones, capacity=ones, power=ones
    )
    bush = new_bush(5, 7)
    bush.order[:], bush.via[:], bush.now.ending[3:] = range(5), [NO_LINK, 0, 1, 2, 3], 5
    detours = (4, 1000.0), (5, 5 + 8e-12), (6, 5 + 8e-12)
    flow = _link_flows(roads, bush, detours, 1e-11)
    assert flow == pytest.approx([0, 0, 0, 0, 0, 5, 5], abs=1e-10)


def test_threads_change_no_bit_and_a_start_is_left_alone():
    problem = grid_problem(14, 40)
    with ThreadPoolExecutor(3) as threads:
        one, several = solve_bushes(problem, 1e-10), solve_bushes(problem, 1e-10, None, threads)
    assert one.flow.tobytes() == several.flow.tobytes()
    assert relative_gap(problem, one.flow) == pytest.approx(one.relative_gap, abs=1e-13)
    transit = random_transit(default_rng(1), len(problem.demand.trips), 14 * 14, 0.1)
    first, second = (solve_bushes(problem._replace(transit=transit), 1e-7, one) for _ in range(2))
    assert first.flow.tobytes() == second.flow.tobytes() != one.flow.tobytes()


@pytest.mark.parametrize("name", ["Barcelona", "Chicago-Sketch"])
def test_public_networks(collection, name):
    problem = public_problem(name)
    assert relative_gap(problem, solve_bushes(problem, 1e-10).flow) < 1.01e-10


def test_a_real_citys_travellers_get_the_numbers_of_paths(tmp_path, monkeypatch):
    sections = {
        "zones": {"extent": "area"},
        "transit": {"existing": [[5, 6, 7]]},
        "access": {"walk_radius_km": 1.5, "drive_radius_km": 6, "drop_off_radius_km": 4},
        "mode_choice": {"access_scale": 0.5, "demand": "cars"},
    }
    study = load_study(write_town(tmp_path, *scattered(9), **sections))
    by_paths = Model(study).score([1, 2, 3, 5])
    monkeypatch.setattr(default, "is_region", lambda *_: True)
    by_bushes = (model := Model(study)).score([1, 2, 3, 5])
    restart = model._case.evaluator.solve(((1, 2, 3, 5),), 1e-10).equilibria[0].restart
    assert isinstance(restart, BushSolution)
    assert by_bushes.emission == pytest.approx(by_paths.emission, rel=1e-6)
    assert by_bushes.trips_by_access == pytest.approx(by_paths.trips_by_access, rel=1e-5)


def test_a_missed_gap_is_an_error_and_paths_then_take_over(monkeypatch):
    monkeypatch.setattr(solver, "MOST_ROUNDS", 2)
    monkeypatch.setattr(default, "is_region", lambda *_: True)
    problem = grid_problem(14, 40)
    with pytest.raises(ConvergenceError, match="short of 1e-10"):
        solve_bushes(problem, 1e-10)
    assert relative_gap(problem, default.solve(problem, 1e-10).flow) < 1.01e-10
