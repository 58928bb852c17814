"""Against the thesis's tables, and against an independent solver's values for them."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rtnd import Model, load_study
from rtnd.search.front import hypervolume
from rtnd.transit.alignment import align, exact_tour, open_tour, searched_tour, untied
from rtnd.transit.design import canonical, parse_design
from tests.towns import ROOT, SIOUX_FALLS

REFERENCE = ROOT / "tests" / "data" / "reference_values.csv"
PUBLISHED = pd.read_csv(SIOUX_FALLS / "published_front.csv")
WITH_LINE = PUBLISHED.dropna(subset="line")
COSTS = pd.read_csv(SIOUX_FALLS / "construction_cost.csv", index_col=0).to_numpy()


@pytest.fixture(scope="module")
def per_km():
    return Model(load_study("sioux_falls").changed(emission={"measure": "per_km"}))


def test_evaluate_matches_the_reference_in_grams(rtnd):
    found = pd.DataFrame(
        json.loads(rtnd("evaluate", "sioux_falls", "--designs", REFERENCE, "--json").out)
    )
    expected = pd.read_csv(REFERENCE).fillna("").rename(columns={"emission_total": "emission"})
    assert list(found["line"]) == list(expected["line"])
    for column in ("cost", "emission", "transit_trips"):
        np.testing.assert_allclose(found[column], expected[column], rtol=1e-6)
    assert found["relative_gap"].max() <= 1e-10


def test_the_reference_per_km(per_km):
    for row in pd.read_csv(REFERENCE).fillna("").itertuples():
        assert per_km.score(row.line).emission == pytest.approx(row.emission_per_km, rel=1e-6)


def test_the_published_results_with_fitted_mode_choice():
    model = Model("thesis")
    scores = pd.DataFrame(map(model.score, WITH_LINE["line"]))
    assert model.baseline().emission == pytest.approx(577_469, rel=1e-3)
    assert len(scores) == 33
    np.testing.assert_allclose(scores["cost"], WITH_LINE["cost"], atol=0.0501)
    misses = scores["reduction_pct"].to_numpy() - WITH_LINE["reduction_pct"].to_numpy()
    assert np.sqrt((misses**2).mean()) <= 0.16
    assert model.mode_choice.theta == pytest.approx(0.059, abs=5e-4)
    assert model.mode_choice.transit_bonus_min == pytest.approx(5.8, abs=0.05)


def test_the_reference_fronts_reach_their_targets(per_km):
    """`make verify` shows that these fronts are what the code gives."""
    thesis, ordered = (
        pd.read_csv(ROOT / "results" / "reference" / name / "front.csv")
        for name in ("thesis", "sioux_falls")
    )
    rescored = pd.DataFrame(map(per_km.score, thesis["line"]))
    assert hypervolume(rescored[["cost", "reduction_pct"]].to_numpy(), 1400) >= 9706
    assert hypervolume(ordered[["cost", "reduction_pct"]].to_numpy(), 1400) >= 0.995 * 9393.6


@pytest.mark.parametrize(
    "row", PUBLISHED.dropna(subset="stations").itertuples(), ids=lambda row: str(row.cost)
)
def test_searched_exact_and_published_orders_agree(row):
    stations = np.array(row.stations.split(), dtype=int)
    cost = COSTS[np.ix_(stations - 1, stations - 1)].copy()
    orders = [open_tour(cost, find(untied(cost))) for find in (exact_tour, searched_tour)]
    designs = {canonical([tuple(stations[order].tolist())]) for order in (*orders, align(cost))}
    assert len(designs) == 1
    if isinstance(row.line, str):
        assert designs == {canonical(parse_design(row.line))}


@settings(max_examples=40)
@given(st.lists(st.integers(1, 24), min_size=2, unique=True), st.floats(-3, 1))
def test_any_line_and_theta_reach_gap_1e_12(line, log_theta):
    model = Model(load_study("sioux_falls").changed(mode_choice={"theta": 10**log_theta}))
    score = model.score(line, gap=1e-12)
    assert score.relative_gap <= 1e-12
    assert 0 <= score.transit_trips < 360_600
    assert score.emission == pytest.approx(model.score(line[::-1]).emission, rel=1e-7)


@pytest.mark.parametrize(
    ("solver", "gap", "tolerance"),
    [("frank_wolfe", 1e-4, 2e-3), ("augmented_frank_wolfe", 1e-8, 1e-6)],
)
def test_the_thesis_solvers_agree_with_the_default(sioux_falls, solver, gap, tolerance):
    model = Model(load_study("sioux_falls").changed(equilibrium={"solver": solver}))
    line = "23 > 22 > 15 > 19 > 17 > 16 > 10 > 11"
    found, expected = model.score(line, gap), sioux_falls.score(line)
    assert found.relative_gap <= gap
    assert found.emission == pytest.approx(expected.emission, rel=tolerance)
    assert found.transit_trips == pytest.approx(expected.transit_trips, rel=tolerance)
