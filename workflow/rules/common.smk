# The studies of this run, and the functions that hand a study's settings and files to a rule.

import re

from rtnd.pipeline import resources as needs
from rtnd.pipeline.plan import frozen_plans, plan_studies, version_of
from rtnd.pipeline.safeguards import plain_errors, safeguard, start_run

RESULTS = Path(config["results"])
STUDY = RESULTS / "{study}"

with plain_errors():
    # A cluster's job reads this file again, and must see the studies as the run first saw them.
    is_main = workflow.is_main_process
    PLANS = (
        plan_studies(config["studies"], RESULTS, config.get("compare"))
        if is_main
        else frozen_plans(RESULTS)
    )

is_on_cluster = workflow.resource_settings.nodes or not is_main
config["plans"] = {name: plan._asdict() for name, plan in PLANS.items()}
REPORTS = [RESULTS / name / "report.md" for name in PLANS]

# What every rule needs that lays lines on the city.
CITY = (
    "network.coordinate_scale",
    "zones",
    "transit",
    "access",
    "mode_choice.access_scale",
    "mode_choice.terminal_min",
    "mode_choice.demand",
    "mode_choice.car_occupancy",
    "mode_choice.fit",
    "emission.measure",
    "emission.connector_speed_kmh",
    "emission.pollutant",
    "emission.fleet",
    "emission.cold_start_g",
    "equilibrium.model",
    "equilibrium.route_theta",
    "equilibrium.slice_min",
    "equilibrium.profile",
)

PROOF = ("search.proof_budget", "search.proof_parts", "search.max_proof_lines")
METHOD = ("search.algorithm", "search.encoding", "search.objectives")


wildcard_constraints:
    study="|".join(map(re.escape, PLANS)),
    seed=r"\d+",
    part=r"\d+",
    entry=r"\w+",
    table="[^/]+",


def settings(*keys, but=()):
    """These sections and keys of the study. The rule's job fails if it reads any other."""
    return lambda wildcards: PLANS[wildcards.study].given(keys, but)


def search_settings(*keys, but=()):
    """The appraisal is among them only if it guides the search, so that an edit to it is cheap."""

    def given(wildcards):
        plan = PLANS[wildcards.study]
        appraisal = ["appraisal"] * plan.searches_by_appraisal
        return plan.given([*CITY, "equilibrium", "constraints", *appraisal, *keys], but)

    return given


def merge_settings(*keys):
    """The report's budgets are among them only if the front is thinned, which keeps their best."""

    def given(wildcards):
        plan = PLANS[wildcards.study]
        budgets = ["report.budgets"] * bool(plan.settings["search"]["front_size"])
        return plan.given([*keys, *budgets])

    return given


def copies(*keys):
    """The copies of the files that these sections and keys name."""
    return lambda wildcards: [
        RESULTS / wildcards.study / copy for copy in PLANS[wildcards.study].copies(keys)
    ]


def for_each(wildcard, files):
    """With each of the study's seeds, parts or entries in place of the wildcard."""
    field = {"seed": "seeds", "part": "parts", "entry": "entries"}[wildcard]
    return lambda wildcards: expand(
        files, study=wildcards.study, **{wildcard: getattr(PLANS[wildcards.study], field)}
    )


def code(stage):
    """A hash of the stage's module, of all that it imports, and of the libraries' versions."""
    return lambda wildcards: version_of(stage)


def solver_threads(wildcards):
    return needs.threads(PLANS[wildcards.study].size)


def shared_threads(jobs):
    """Jobs side by side use the cores better than threads do. `jobs` names the plan's list."""

    def threads(wildcards):
        share = (workflow.resource_settings.cores or 1) // len(
            getattr(PLANS[wildcards.study], jobs)
        )
        most = solver_threads(wildcards)
        return most if is_on_cluster else max(1, min(most, share))

    return threads


def memory_mb(wildcards, threads, attempt):
    return needs.memory_mb(PLANS[wildcards.study].size, threads, attempt)


def minutes(solves=None):
    """The run time of so many equilibrium solves, or of those that a field of the size names. By
    default it is that of one seed's search."""

    def runtime(wildcards, threads, attempt):
        size = PLANS[wildcards.study].size
        n_solves = getattr(size, solves) if isinstance(solves, str) else solves
        return needs.runtime_min(size, n_solves, threads, attempt)

    return runtime
