"""A study's stored tables, gathered for the report."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rtnd.calibration.fit import Fit, read_fit
from rtnd.city.existing import read_existing, stop_table, with_stops
from rtnd.city.network import Network
from rtnd.city.tables import read_stored_network
from rtnd.report.basemap import Basemap, basemap_of
from rtnd.report.plane import Plane, plane_of
from rtnd.report.regret import Choice, least_regret
from rtnd.report.style import capacity_mark
from rtnd.search.front import benefit_floors, hypervolume
from rtnd.search.highlights import Highlight, appraised_budgets, highlights, leading_benefit
from rtnd.study.columns import objectives_of, point_columns, units_of
from rtnd.study.objectives import Objective
from rtnd.study.settings import Settings
from rtnd.support.arrays import Floats
from rtnd.support.store import read_table
from rtnd.transit.design import Design, parse_design, sections_of

MOST_LETTERS = 26


@dataclass(frozen=True)
class Results:
    name: str
    settings: Settings
    checksums: list[list[str]]
    network: Network
    emission_fit: Fit
    mode_fit: Fit
    baseline: pd.DataFrame  # one row
    baseline_links: pd.DataFrame
    seeds: dict[int, pd.DataFrame]
    generations: pd.DataFrame
    front: pd.DataFrame
    stations: pd.DataFrame
    sections: pd.DataFrame
    links: pd.DataFrame
    scenarios: pd.DataFrame
    published: pd.DataFrame
    stops: pd.DataFrame  # of the existing lines
    counts: pd.DataFrame
    lines: pd.DataFrame  # these two have the baseline's rows too, whose `line` is empty
    zones: pd.DataFrame
    times: pd.DataFrame
    groups: pd.DataFrame  # with the baseline's rows too
    skipped_columns: list[str]  # of the activity table, which are no groups
    stages: pd.DataFrame
    nearest: pd.DataFrame  # to being worth building, if the front is empty
    slices: pd.DataFrame  # with the baseline's rows too
    models: pd.DataFrame  # the front and the baseline under other traffic models
    bounds: pd.DataFrame  # a programme's, by budget

    @property
    def appraisal(self) -> Any:
        """Of a study that has one, and so has all its values."""
        return self.settings.appraisal

    @property
    def leading(self) -> Objective:
        """The first objective on which any design gains."""
        return self.objectives[leading_benefit(self.points(self.front))]

    @cached_property
    def choices(self) -> list[Choice]:
        """The design of least regret, for each of the appraised budgets that buys one."""
        budgets = (
            appraised_budgets(self.points(self.front), self.settings) if len(self.front) else []
        )
        found = (least_regret(self.front, self.scenarios, self.leading.column, b) for b in budgets)
        return list(filter(None, found))

    @cached_property
    def units(self) -> dict[str, str]:
        return units_of(self.settings)

    @property
    def objectives(self) -> list[Objective]:
        return objectives_of(self.settings)

    @property
    def benefit(self) -> str:
        """The column of the first objective."""
        return point_columns(self.settings)[1]

    def points(self, table: pd.DataFrame) -> Floats:
        return table[point_columns(self.settings)].to_numpy(dtype=float)

    @cached_property
    def designs(self) -> list[Design]:
        return [parse_design(line) for line in self.front["line"]]

    @cached_property
    def existing(self) -> Design:
        return tuple(tuple(stops["station"]) for _, stops in self.stops.groupby("number"))

    @cached_property
    def railways(self) -> Design:
        """The existing lines that are no bus routes, each once."""
        by_rail = self.stops[~self.stops["is_bus"]].groupby("number")
        lines = (tuple(stops["station"]) for _, stops in by_rail)
        return tuple({min(line, line[::-1]): line for line in lines}.values())

    @cached_property
    def bus_sections(self) -> list[tuple[int, int]]:
        """The stations that some bus joins directly."""
        by_bus = self.stops[self.stops["is_bus"]].groupby("number")
        return sorted(set().union(*(sections_of(tuple(stops["station"])) for _, stops in by_bus)))

    @cached_property
    def basemap(self) -> Basemap:
        return basemap_of(self.network, self.plane)

    @cached_property
    def places(self) -> Network:
        """The network, with the existing stations among its nodes."""
        return with_stops(self.network, self.stops)

    @cached_property
    def used_settings(self) -> Settings:
        """With any fitted values in place of those that the fit started from."""
        return self.settings.with_values(self.mode_fit.values)

    @cached_property
    def highlights(self) -> list[Highlight]:
        return highlights(self.points(self.front), self.settings.constraints.budget)

    @property
    def highlight_headings(self) -> list[str]:
        """For a table that has a column for each."""
        return [
            pick.name.capitalize() + capacity_mark(self.front.iloc[pick.row])
            for pick in self.highlights
        ]

    @cached_property
    def reference_cost(self) -> float:
        given = self.settings.report.reference_cost or self.settings.constraints.budget
        return given or float(self.front["cost"].to_numpy().max(initial=0)) or 1.0

    @cached_property
    def floors(self) -> Floats:
        """Where every hypervolume in the report starts, by benefit."""
        return benefit_floors(*map(self.points, [self.front, self.published, *self.seeds.values()]))

    def hypervolume(self, table: pd.DataFrame) -> float:
        return hypervolume(self.points(table), self.reference_cost, self.floors)

    @property
    def n_before_thinning(self) -> int | None:
        """None if the front is whole."""
        return self.front.attrs.get("n_before_thinning")

    @cached_property
    def merged_hypervolume(self) -> float:
        """Before any thinning, since the seeds that are held to it are not thinned."""
        tables = [self.front, *self.seeds.values()] if self.n_before_thinning else [self.front]
        return hypervolume(np.vstack([*map(self.points, tables)]), self.reference_cost, self.floors)

    @cached_property
    def plane(self) -> Plane:
        return plane_of(self.places)

    @cached_property
    def names(self) -> dict[int, str]:
        """By station id, and empty where it has none."""
        return dict(zip(self.places.node_id.tolist(), self.places.node_name, strict=True))

    def short_name(self, node: int) -> str:
        """For a map."""
        name = self.names[node] or str(node)
        return name if len(name) <= MOST_LETTERS else f"{name[: MOST_LETTERS - 1].rstrip(' /')}…"

    def station_label(self, node: int) -> str:
        return f"{node} {self.names[node]}".strip()


def load_results(
    name: str, folder: Path, settings: Settings, checksums: list[list[str]]
) -> Results:
    def read(table: str) -> pd.DataFrame:
        return read_table(folder / f"{table}.parquet")

    def added(table: str, otherwise: pd.DataFrame) -> pd.DataFrame:
        """One that version 0.1.0 did not write."""
        return read(table) if (folder / f"{table}.parquet").exists() else otherwise

    def with_baseline(table: str, columns: str) -> pd.DataFrame:
        none = pd.DataFrame(columns=["line", *columns.split()])
        parts = [added(f"baseline/{table}", none).assign(line=""), added(f"designs/{table}", none)]
        return pd.concat([part.astype({"line": str}) for part in parts if len(part)] or parts[:1])

    network = read_stored_network(folder / "network")
    has_stops = (folder / "baseline" / "stops.parquet").exists()
    seeds = settings.search.seed_list
    generations = [read(f"seeds/seed_{seed}_generations").assign(seed=seed) for seed in seeds]
    return Results(
        name=name,
        settings=settings,
        checksums=checksums,
        network=network,
        emission_fit=read_fit(folder / "calibration", "emission"),
        mode_fit=read_fit(folder / "calibration", "mode_choice"),
        baseline=read("baseline/score"),
        baseline_links=read("baseline/links"),
        seeds={seed: read(f"seeds/seed_{seed}") for seed in seeds},
        generations=pd.concat(generations or [pd.DataFrame()], ignore_index=True),
        front=read("front"),
        stations=read("designs/stations"),
        sections=read("designs/sections"),
        links=read("designs/links"),
        scenarios=read("designs/scenarios"),
        published=read("designs/published"),
        stops=read("baseline/stops")
        if has_stops
        else stop_table(read_existing(settings, network), network),
        counts=added("baseline/counts", pd.DataFrame()),
        lines=with_baseline("lines", "name operator boardings"),
        times=added("designs/times", pd.DataFrame()),
        groups=with_baseline("groups", "group"),
        skipped_columns=added("baseline/groups", pd.DataFrame()).attrs.get("skipped", []),
        stages=added("designs/stages", pd.DataFrame()),
        nearest=added("designs/nearest", pd.DataFrame()),
        bounds=added("designs/bounds", pd.DataFrame()),
        slices=with_baseline("slices", "slice"),
        models=added("designs/models", pd.DataFrame(columns=["line", "model"])),
        zones=with_baseline("zones", "zone"),
    )
