"""Fronts, their hypervolume, and who survives, on points that can be checked by hand."""

from itertools import product

import numpy as np
import pytest

from rtnd.search import front
from rtnd.search.front import hypervolume, margins, on_front, thinned
from rtnd.search.highlights import highlights
from rtnd.search.selection import crowding_distances, survivors


def test_front_hypervolume_margins_and_knee_by_hand():
    points = np.array([[4, 6.0], [1, -1], [2, 5], [3, 4], [2, 5], [10, 7], [0.5, 0]])
    assert list(on_front(points)) == [2, 0, 5]
    assert hypervolume(points, 8) == 2 * 5 + 4 * 6
    front = points[[2, 0, 5]]
    assert list(margins(np.array([[1, 2.0], [4, 5.5]]), front)) == [2, -0.5]
    assert list(margins(np.array([[3, 1.0, 9]]), np.array([[2, 5.0, 6], [4, 9, 9]]))) == [3]
    assert {pick.name: pick.row for pick in highlights(front)} == {
        "small": 0,
        "middle": 1,
        "large": 2,
        "knee": 0,
    }


def test_crowding_and_survival_by_hand():
    points = np.array([[0, 0.0], [1, 4], [2, 5], [10, 10], [3, 1]])
    assert list(crowding_distances(points[:4])) == pytest.approx([np.inf, 0.7, 1.5, np.inf])
    assert survivors(points, 5) == [0, 3, 2, 1, 4]


@pytest.mark.parametrize("seed", range(5))
def test_the_hypervolume_counts_the_cells_that_only_a_design_covers(seed):
    points = np.random.default_rng(seed).integers([1, -3, -3], [8, 5, 5], (6, 3)).astype(float)
    floors = front.benefit_floors(points)
    n_cells = sum(
        (first > 0 or second > 0)
        and any(c <= cost and a >= first and b >= second for c, a, b in points)
        for cost, first, second in product(range(9), *(range(int(f) + 1, 5) for f in floors))
    )
    assert front.hypervolume(points, 9) == n_cells
    best = points[front.on_front(points)]
    for row in range(len(best)):
        assert front.hypervolume(np.delete(best, row, axis=0), 9, floors) < n_cells


def test_designs_that_gain_on_both_benefits_are_measured_from_zero():
    assert front.hypervolume(np.array([[1, 2, 3.0], [2, 1, -9]]), 5) == 4 * 2 * 3


@pytest.mark.parametrize(
    ("points", "name", "row"),
    [
        ([[1, 1], [2, 2.1], [3, 3]], "best value", 1),  # nearly straight
        ([[1, 1], [2, 4], [3, 9]], "best value", 2),  # returns rise
        ([[1, 3], [50, 50], [100, 100]], "best value", 0),  # a bend too slight to matter
        ([[5, 2]], "best value", 0),
        ([[0, 2]], "best value", 0),
        ([[1, 3], [2, 8], [9, 10]], "knee", 1),
        ([[1, -1, 3], [2, -2, 8], [9, -3, 10]], "knee", 1),
    ],
)
def test_a_knee_is_a_real_bend(points, name, row):
    assert highlights(np.array(points, dtype=float))[-1][:2] == (name, row)


def test_thinning_drops_the_design_that_adds_least():
    points = np.array([[1, 1], [2, 3], [2.1, 3.1], [4, 4], [3, 2]], dtype=float)
    assert thinned(points, 3).tolist() == [0, 1, 3]  # 0.1 over 1.9 is less than 2 over 0.1
    assert thinned(points, 3, kept=[2]).tolist() == [0, 2, 3]
    assert thinned(points, 2, kept=[0, 1, 2]).tolist() == [0, 1, 2]
    assert thinned(points, None).tolist() == [0, 1, 2, 3]
