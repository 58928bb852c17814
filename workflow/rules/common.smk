# The studies of this run, and the functions that give each rule its files and needs.

import json
import os
import re
import sys

from rtnd.errors import InputError
from rtnd.network import public
from rtnd.pipeline import locking, resources as needs
from rtnd.pipeline.plan import plan_studies
from rtnd.pipeline.stages import AFTER_CHECK, STAGES, lineage

config.update(json.loads(os.environ.get("RTND_RUN", "{}")))  # from `rtnd run`
RESULTS = Path(config["results"])
STUDY = RESULTS / "{study}"

try:
    PLANS = plan_studies(config["studies"], RESULTS)
    for plan in PLANS.values():
        plan.fingerprint("report")
except InputError as error:
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(error.exit_status)  # Snakemake would add a traceback to any exception

config["study_files"] = {name: str(plan.study.file) for name, plan in PLANS.items()}
REPORTS = [RESULTS / name / "report.md" for name in PLANS]

if workflow.is_main_process:
    locking.claim(Path.cwd(), RESULTS)


wildcard_constraints:
    study="|".join(map(re.escape, PLANS)),
    stage="|".join(STAGES),
    fingerprint="[0-9a-f]+",
    seed=r"\d+",


def outputs(stage):
    return [str(STUDY / name) for name in STAGES[stage].outputs]


def inputs(stage):
    """The stage's stamp, the user's files that it reads, and the results of earlier stages."""

    def of_study(wildcards):
        plan = PLANS[wildcards.study]
        earlier = [name for before in lineage(stage)[1:] for name in outputs(before)]
        seeds = plan.study.settings.search.seed_list
        stamp = f"{stage}.{plan.fingerprint(stage)}"
        return {
            "stamp": str(RESULTS / wildcards.study / "stamps" / stamp),
            "data": [str(file) for file in plan.files(stage)],
            "earlier": sorted(set(expand(earlier, study=wildcards.study, seed=seeds))),
        }

    return unpack(of_study)


def job(stage):
    return lambda wildcards: PLANS[wildcards.study].job(stage)


def sized(need, stage):
    return lambda wildcards: need(PLANS[wildcards.study].size, stage)


def outdated(wildcards):
    """Shell patterns for the results that a new stamp voids."""
    names = STAGES[wildcards.stage].outputs if wildcards.stage in AFTER_CHECK else ()
    index = ["../index.html"] if wildcards.stage == "report" else []
    return " ".join([*(name.format(seed="*") for name in names), *index])
