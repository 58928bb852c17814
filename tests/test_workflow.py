"""Whole runs: what is run again, and what survives a kill or a full disk."""

import os
import re
import resource
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest

from rtnd import Model, load_study, read_front, sources
from rtnd.pipeline.plan import Plan
from rtnd.pipeline.stages import STAGES
from tests.towns import ROOT, command, run, scattered, write_town

SEARCH = {"seeds": 2, "population": 20, "generations": 40, "screening": 8}
ALWAYS_SAVE = {"RTND_SAVE_INTERVAL_S": "0"}
FROM_SEARCH = {"optimise", "merge", "assess", "report"}
FROM_MODE_CHOICE = {"calibrate", "baseline", *FROM_SEARCH}


def write_study(folder, **search):
    return write_town(folder, *scattered(12), search=SEARCH | search)


def finished_rules(output):
    return set(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", output)) - {"stamp", "all"}


def test_reruns_cover_just_what_changed(tmp_path):
    study, front = write_study(tmp_path, seeds=1), tmp_path / "results" / "town" / "front.csv"

    def snakemake(*options, status=0):
        return run(
            "snakemake",
            "-s",
            ROOT / "Snakefile",
            *options,
            "--config",
            f"studies={study.name}",
            cwd=tmp_path,
            status=status,
        )

    assert finished_rules(snakemake("-c1")) == set(STAGES)
    assert "Nothing to be done" in snakemake("-c1")
    assert all(
        (front.parent / "logs" / f"{name}.log").stat().st_size
        for name in set(STAGES) - {"optimise"}
    )

    seed_1 = front.parent / "seeds" / "seed_1.parquet"
    written = seed_1.stat().st_mtime_ns
    write_study(tmp_path, seeds=2)
    assert finished_rules(snakemake("-c8")) == FROM_SEARCH
    assert seed_1.stat().st_mtime_ns == written
    assert read_front(front).equals(Model(study).search())

    snakemake("--report", "workflow.html")
    assert "report.html" in (tmp_path / "workflow.html").read_text()

    # An edit that keeps the file's date, when Snakemake's own records are gone.
    net = tmp_path / "data" / "town_net.tntp"
    dates = net.stat().st_atime_ns, net.stat().st_mtime_ns
    net.write_text(net.read_text().replace("0.15", "-1", 1))
    os.utime(net, ns=dates)
    shutil.rmtree(tmp_path / ".snakemake")
    output = snakemake("-c2", status=1)
    assert "town_net.tntp, line 5: b '-1' is negative" in output
    assert "Traceback" not in output
    assert front.exists()


def changed_stages(before, after):
    return {stage for stage in STAGES if before.fingerprint(stage) != after.fingerprint(stage)}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"report": {"reference_cost": 9}}, {"report"}),
        ({"search": {"seeds": 9}}, FROM_SEARCH - {"optimise"}),
        ({"search": {"screening": 9}}, FROM_SEARCH),
        ({"constraints": {"budget": 9}}, {"check", *FROM_SEARCH}),
        ({"mode_choice": {"theta": 9}}, FROM_MODE_CHOICE),
        ({"access": {"parking_min": 9}}, {"check", *FROM_MODE_CHOICE}),
        ({"emission": {"measure": "per_km"}}, set(STAGES) - {"ingest"}),
        ({"network": {"demand_scale": 9}}, set(STAGES) - {"calibrate_emission"}),
    ],
)
def test_what_a_setting_outdates(change, expected):
    study = load_study("sioux_falls")
    assert changed_stages(Plan(study), Plan(study.changed(**change))) == expected


def test_every_setting_reaches_the_report():
    study = load_study("thesis")
    assert Plan(study).settings("report") == study.settings.model_dump(mode="json")


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("report/templates/page.css", {"report"}),
        ("search/local_search.py", FROM_SEARCH),
        ("equilibrium/links.py", {"check", *FROM_MODE_CHOICE}),
        ("emission/copert5_medium_car.csv", set(STAGES) - {"ingest"}),
        ("cli.py", set()),
    ],
)
def test_what_an_edit_to_the_code_outdates(tmp_path, monkeypatch, file, expected):
    before = Plan(load_study("sioux_falls"))
    before.fingerprint("report")
    shutil.copytree(ROOT / "rtnd", tmp_path / "rtnd")
    with (tmp_path / "rtnd" / file).open("a") as stream:
        stream.write("\n")
    monkeypatch.setattr(sources, "PACKAGE", tmp_path / "rtnd")
    monkeypatch.setattr("rtnd.pipeline.plan.source_hash", sources.source_hash.__wrapped__)
    assert changed_stages(before, Plan(before.study)) == expected


def test_a_kernels_cache_depends_on_its_callees():
    assert ROOT / "rtnd/equilibrium/links.py" in sources.source_files("rtnd.equilibrium.solver")
    for file in (ROOT / "rtnd").rglob("*.py"):  # the forms of import that the hash would miss
        assert not re.search(r"^\s*(import rtnd|from \.)", file.read_text(), re.MULTILINE), file


@contextmanager
def running(arguments, log):
    with log.open("a") as stream:
        process = subprocess.Popen(
            command(*arguments),
            env=os.environ | ALWAYS_SAVE,
            stdout=stream,
            stderr=stream,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for(process, folder, pattern):
    while not any(folder.glob(pattern)):
        assert process.poll() is None, f"the run ended before {pattern} appeared"
        time.sleep(0.01)


def test_a_run_goes_on_after_kills_and_a_full_disk(tmp_path):
    study, folder, log = write_study(tmp_path), tmp_path / "out" / "town", tmp_path / "log"
    arguments = ("rtnd", "run", study, "--out", tmp_path / "out", "--cores", 1)
    with running(arguments, log) as process:
        wait_for(process, folder, "network/nodes.parquet")
    with running(arguments, log) as process:
        wait_for(process, folder, "seeds/*.state.json")
        os.killpg(process.pid, signal.SIGSTOP)
        assert "cannot be locked" in run(*arguments, status=1)  # alive, so its lock stands
        process.kill()  # only the run itself: its job must notice, and end
        os.killpg(process.pid, signal.SIGCONT)
        process.wait()
        time.sleep(1)
        assert not any(folder.glob("seeds/*.parquet"))

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    assert "File too large" in run(*arguments, status=1, env=ALWAYS_SAVE, preexec_fn=fill_disk)
    with running(arguments, log) as process:
        wait_for(process, folder, "seeds/seed_?.parquet")
        os.killpg(process.pid, signal.SIGINT)
        process.wait()
    with running(arguments, log) as process:
        wait_for(process, folder, "front.parquet")
    run(*arguments)
    assert "going on from a saved state" in log.read_text()
    assert not any(folder.rglob(".partial-*"))

    run(
        "rtnd", "run", study, "--out", tmp_path / "unbroken", "--cores", 8, "--", "--until", "merge"
    )
    assert (folder / "front.csv").read_bytes() == (
        tmp_path / "unbroken/town/front.csv"
    ).read_bytes()


def test_help_imports_nothing_heavy():
    imported = run("rtnd", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "typer" in imported
    assert not re.search(r"\| +(numpy|numba|pandas|pydantic|snakemake)\b", imported)


def test_planning_imports_no_compiler():
    imported = run("rtnd.pipeline.plan", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "pydantic" in imported
    assert not re.search(r"\| +(numba|pandas|matplotlib)\b", imported)
