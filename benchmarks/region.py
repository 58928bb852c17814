"""A whole region's solves, beside those of an earlier release and of tap-b."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from benchmarks.judge import relative_gap
from benchmarks.region_solves import COLD_GAP
from benchmarks.tap_b import run_tap_b
from rtnd.equilibrium.problem import Problem
from rtnd.evaluation.point_travel import PointTravel
from rtnd.planning.case import Case
from rtnd.search.corridors import first_designs
from rtnd.search.feasibility import checked_space
from rtnd.study.loading import load_study

N_DRAWN, N_DESIGNS = 40, 4
HERE = Path(__file__).parents[1]


def _store(file: Path) -> Problem:
    """The baseline, and the dearest few of a first population, with zones as points."""
    points = load_study(HERE / "benchmarks" / "studies" / "chicago_sketch_points.yaml").settings
    settings = points.model_copy(
        update={"network": load_study("chicago_regional").settings.network}
    )
    case = Case(settings)
    space = checked_space(settings, case.network, case.city.site_plan)
    costs = space.feasible(first_designs(N_DRAWN, space, Random(1)))
    designs = sorted(costs, key=costs.__getitem__)[-N_DESIGNS:]
    travel = PointTravel(case.city, case.mode_choice)
    problems = [travel.problems(design)[0] for design in ((), *designs)]
    arrays: dict[str, Any] = problems[0].roads._asdict() | problems[0].demand._asdict()
    del arrays["queues"]
    for number, problem in enumerate(problems):
        for name in ("first_option", "node", "off_road_min"):
            arrays[f"{name}_{number}"] = getattr(problem.transit, name)
    np.savez(file, logit=case.mode_choice, n_designs=N_DESIGNS, **arrays)
    return problems[0]


def _solved(checkout: Path, file: Path, n_threads: int) -> dict[str, Any]:
    command = [sys.executable, "-P", HERE / "benchmarks" / "region_solves.py", file, str(n_threads)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    found: dict[str, Any] = json.loads(subprocess.check_output(command, env=environment))  # type: ignore[arg-type]
    return found


def region_rows(tap_b: Path | None, release: Path | None) -> Iterator[tuple[object, ...]]:
    """On Chicago Regional. Memory is the whole process's."""
    columns = ("cold_s", "cold_mb", "design_s", "all_mb")
    yield "Solver", "Cold (s)", "Its MB", "A design (s)", "MB with designs", "Gap", "Bits"
    with tempfile.TemporaryDirectory() as scratch:
        problem = _store(file := Path(scratch, "region.npz"))
        runs = [("rtnd", HERE, 1), ("rtnd, two threads", HERE, 2), ("The release", release, 1)]
        for name, checkout, n_threads in runs:
            if checkout:
                _solved(checkout, file, 0)  # compiling would add to the peak memory
                found = _solved(checkout, file, n_threads)
                gap = relative_gap(problem, np.load(f"{file}.flow.npy"))
                yield name, *map(found.get, columns), gap, found["bits"][:8]
    if tap_b:
        seconds, flow = run_tap_b(tap_b, "chicago_regional", COLD_GAP)
        yield "tap-b", seconds, "", "", "", relative_gap(problem, flow), ""
