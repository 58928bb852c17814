"""What each stage reads and writes. A stage is given the settings listed here and no others."""

from typing import NamedTuple


class Stage(NamedTuple):
    settings: tuple[str, ...]  # sections or single keys, besides those of the stages before it
    after: tuple[str, ...]
    outputs: tuple[str, ...]  # in the study's folder


def _tables(folder: str, *names: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{name}.parquet" for name in names)


SEARCH_KEYS = (
    "objectives",
    "population",
    "generations",
    "max_solves",
    "stall_generations",
    "crossover_probability",
    "screening",
    "local_search",
)
SCORING = ("transit", "access", "equilibrium.final_gap")
STAGES = {
    "ingest": Stage(("network", "periods"), (), _tables("network", "nodes", "links", "demand")),
    "calibrate_emission": Stage(
        ("emission",), (), _tables("calibration", "emission", "emission_residuals")
    ),
    "check": Stage(
        (*SCORING, "constraints", "search.encoding"), ("ingest", "calibrate_emission"), ("checked",)
    ),
    "calibrate": Stage(
        (*SCORING, "mode_choice"),
        ("ingest", "calibrate_emission"),
        _tables("calibration", "mode_choice", "mode_choice_residuals"),
    ),
    "baseline": Stage((), ("calibrate",), _tables("baseline", "links", "score")),
    "optimise": Stage(
        ("equilibrium", *(f"search.{key}" for key in SEARCH_KEYS)),
        ("baseline", "check"),
        _tables("seeds", "seed_{seed}", "seed_{seed}_generations"),
    ),
    "merge": Stage(("search.seeds",), ("optimise",), ("front.csv", "front.parquet")),
    "assess": Stage(
        ("report.published_front",),
        ("merge",),
        _tables("designs", "stations", "sections", "journeys", "links", "scenarios", "published"),
    ),
    "report": Stage(("report",), ("assess",), ("report.md", "report.html", "figures", "map")),
}
# Their old results are removed as soon as new input has passed its check.
AFTER_CHECK = ("optimise", "merge", "assess", "report")


def lineage(stage: str) -> list[str]:
    """The stage and all that come before it."""
    earlier = (name for before in STAGES[stage].after for name in lineage(before))
    return list(dict.fromkeys([stage, *earlier]))
