"""`rtnd run`: check the input, then hand over to Snakemake."""

import json
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from rtnd.calibration.emission import calibrate_emission
from rtnd.errors import InputError, InputWarning
from rtnd.evaluation.designs import read_published
from rtnd.locations import bundle
from rtnd.network import public
from rtnd.network.assembly import read_network
from rtnd.pipeline.check import check_city
from rtnd.pipeline.job import BAD_INPUT_NOTE
from rtnd.pipeline.plan import plan_studies
from rtnd.preparation import prepare_city
from rtnd.progress import log
from rtnd.study.loading import Study, load_study, located
from rtnd.threads import usable_cores


def _check(study: Study) -> None:
    settings = study.settings
    log.info(f"Checking {study.name}. On a new machine, compiling takes about a minute more.")
    with located(study.file):
        public.ensure(settings.network.public)
        network = read_network(settings)
        read_published(settings, network)
        check_city(prepare_city(settings, network, calibrate_emission(settings.emission)))
    for message in network.warnings:
        warnings.warn(message, InputWarning, stacklevel=1)


def _snakemake(arguments: list[str]) -> int:
    """In this very process, so that no half of the run outlives a kill."""
    from snakemake.cli import main

    try:
        main(arguments)
    except SystemExit as end:
        return int(bool(end.code))
    return 0


def run_study(name: str, out: Path, cores: int | None, slurm: bool, options: Sequence[str]) -> int:
    """Return the exit status."""
    study, out = load_study(name), out.resolve()
    plan_studies([str(study.file)], out)
    _check(study)
    if out.is_file():
        raise InputError("this is a file", "Give --out a folder", out)
    out.mkdir(parents=True, exist_ok=True)
    note = out / study.name / BAD_INPUT_NOTE
    note.unlink(missing_ok=True)
    profiles = bundle() / "workflow" / "profiles"
    arguments = [*options, "--snakefile", str(bundle() / "Snakefile"), "--directory", str(out)]
    arguments += ["--workflow-profile", str(profiles / ("slurm" if slurm else "default"))]
    if cores or not slurm:
        arguments += ["--cores", str(cores or usable_cores())]
    # Through the environment, which leaves --config to the user and needs no quoting.
    os.environ["RTND_RUN"] = json.dumps({"studies": [str(study.file)], "results": "."})
    os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
    status = _snakemake(arguments)
    if status and note.is_file():
        log.error(f"Error: {note.read_text(encoding='utf-8')}")
        return InputError.exit_status
    if status:
        log.error(
            "The run stopped. What it finished is kept, and the same command goes on from there."
        )
    elif not options and (report := out / study.name / "report.html").is_file():
        log.info(f"The report is {report}")
    return status
