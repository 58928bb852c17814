"""Deep screening: a way out of a local optimum, and estimates that the front corrects."""

from random import Random

import numpy as np
import pytest

from benchmarks.cities import study_evaluator
from rtnd.planning.searching import search_city
from rtnd.search import checkpoint, ordered
from rtnd.search.driver import new_ledger, search
from rtnd.search.feasibility import checked_space
from rtnd.search.ledger import Ledger
from rtnd.search.screening import Screen
from rtnd.study.search_settings import DEEP_SCREENING
from rtnd.transit.design import stations_of
from tests.search.searches import finished
from tests.towns import both_ways, link, scattered, write_town

ARM = 9  # stations on each of four, which meet at station 1
DEEP = {"seeds": 1, "population": 8, "generations": 2, "screening": DEEP_SCREENING}


class Formula:
    """A scorer whose estimates are its benefits, times `optimism`."""

    solves_per_estimator = 0

    def __init__(self, benefit, optimism=1.0):
        self.benefit, self.optimism = benefit, optimism

    def solve(self, designs):
        return np.array([[float(self.benefit(stations_of(design)))] for design in designs])

    def estimators(self, anchors):
        return [lambda designs: self.optimism * self.solve(designs) + 7] * len(anchors)


@pytest.mark.parametrize(("is_scaled", "expected"), [(True, 5), (False, 6.25)])
def test_the_front_corrects_an_optimistic_anchor(is_scaled, expected):
    scorer, ledger = Formula(len, optimism=1.25), Ledger(Random(1), 1)
    ledger.solve({((1, 2),): 1.0, ((1, 2, 3),): 2.0}, scorer)
    ledger.end_generation(ledger.archive)
    screen = Screen(1, is_scaled)
    assert screen.prepare(ledger, scorer)
    assert screen.benefits({((1, 2, 3, 4, 5),): ()}, ledger)[0, 0] == pytest.approx(expected)


def arms():
    return [[2 + ARM * arm + step for step in range(ARM)] for arm in range(4)]


def deceptive(stations):
    """Each station of the first two arms is worth 1. The third's pay only when all are served."""
    first, second, third, _ = (len(stations & set(arm)) for arm in arms())
    return first + second + 1.3 * ARM * (third / ARM) ** 4


@pytest.mark.parametrize(("n_climbers", "expected"), [(0, 2 * ARM), (4, 2.3 * ARM)])
def test_climbers_find_an_arm_that_pays_only_at_its_far_end(
    tmp_path, monkeypatch, n_climbers, expected
):
    places, links = {1: (0, 0)}, []
    for arm, (x, y) in zip(arms(), [(-1, 0), (1, 0), (0, 1), (0, -1)], strict=True):
        places |= {station: (x * step, y * step) for step, station in enumerate(arm, 1)}
        links += [link(a, b, 1, 1) for a, b in zip([1, *arm], arm, strict=False)]
    trips = {(1, station): 100 for arm in arms() for station in arm}
    limits = {"max_stations": 2 * ARM + 1, "max_spacing_km": 1.1}
    given = DEEP | {"screening": 400, "local_search": 0}
    city = study_evaluator(
        write_town(tmp_path, both_ways(*links), trips, places, constraints=limits, search=given)
    ).city
    monkeypatch.setattr(ordered, "N_CLIMBERS", n_climbers)
    monkeypatch.setattr(ordered, "CORRIDOR_CHANCE", 0)
    monkeypatch.setattr(ordered.OrderedLines, "first", lambda *_: [((2, 1, 2 + ARM),)])
    space, settings = (
        checked_space(city.settings, city.network, city.site_plan),
        city.settings.search,
    )
    *_, ledger = search(space, Formula(deceptive), settings, new_ledger(1, settings))
    assert ledger.points(ledger.archive)[-1, 1] == pytest.approx(expected)


def test_a_deep_search_goes_on_from_a_saved_state_as_it_would_have(tmp_path):
    transit = {"lines": 2, "circular": True, "existing": [[1, 2]]}
    evaluator = study_evaluator(write_town(tmp_path, *scattered(9), transit=transit, search=DEEP))
    steps = search_city(evaluator, new_ledger(1, evaluator.city.settings.search))
    next(steps)
    checkpoint.save(next(steps), tmp_path / "state.json", "")
    *_, whole = steps
    assert (
        finished(evaluator, checkpoint.restore(tmp_path / "state.json", "")).solved == whole.solved
    )
