"""A thinned front against the whole one, from the same search."""

import re

import pytest

from rtnd import read_table
from rtnd.report.results import load_results
from rtnd.study.loading import load_study
from tests.towns import run_stages, scattered, write_town

SEARCH = {"seeds": 2, "population": 12, "generations": 3, "local_search": 0}


def study(folder, front_size, budgets=()):
    search, report = {**SEARCH, "front_size": front_size}, {"budgets": list(budgets)}
    return run_stages(write_town(folder, *scattered(9), search=search, report=report))


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return study(tmp_path_factory.mktemp("whole"), 500)


@pytest.fixture(scope="module")
def thin(tmp_path_factory, whole):
    budget = float(read_table(whole / "front")["cost"].iloc[1]) + 1e-6
    return study(tmp_path_factory.mktemp("thin"), 2, [budget])


def test_thinning_keeps_the_answer_to_each_budget(whole, thin):
    def answers(folder):
        settings = load_study(folder.with_suffix(".yaml")).settings
        results = load_results("town", folder, settings, [])
        return [(p.budget, results.front["line"][p.row]) for p in results.highlights if p.budget]

    assert answers(thin) == answers(whole)
    assert read_table(whole / "front")["line"][1] in set(read_table(thin / "front")["line"])


def test_the_report_says_what_was_left_out_and_only_then(whole, thin):
    fronts = [read_table(folder / "front") for folder in (thin, whole)]
    widths = [front["cost"].diff().shift(-1) for front in fronts]
    areas = [(w * front["reduction_pct"]).sum() for w, front in zip(widths, fronts, strict=True)]
    text = (thin / "report.md").read_text()
    assert f"holds {len(fronts[0])} of the {len(fronts[1])} designs" in text
    assert f"{100 * (1 - areas[0] / areas[1]):.2f}% of the hypervolume" in text
    assert "left out the rest" not in (whole / "report.md").read_text()


def test_seeds_are_held_to_the_front_before_thinning(whole, thin):
    verdicts = [
        re.search(r"The worst seed is .*", (folder / "report.md").read_text())[0]
        for folder in (thin, whole)
    ]
    assert verdicts[0] == verdicts[1]
