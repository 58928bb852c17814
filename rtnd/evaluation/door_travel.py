"""Travellers in a real city: from door to door, by several ways to the train.

Three things that the solver takes as fixed depend on its result: the lumps of points, the cars that
drive back from a drop-off, and the travellers behind a matrix of cars. So a period is solved again,
from its last solution, until they hold.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rtnd.equilibrium.near_costs import near_costs
from rtnd.equilibrium.problem import Demand, Nests, Problem, TransitOptions, pairs_of_options
from rtnd.equilibrium.result import Equilibrium, Solver, require_gap
from rtnd.evaluation.door_estimate import before_of, estimate_gains
from rtnd.evaluation.prepared_city import PreparedCity
from rtnd.evaluation.sampling import Sample, sample_of
from rtnd.evaluation.travel import ModeChoice, Prices, SolvedPeriod, Usage
from rtnd.study.settings import Settings
from rtnd.support.arrays import Floats, Indices
from rtnd.transit.batch import Batch, pack
from rtnd.transit.catchments import catchments_of, operation_of, with_stations
from rtnd.transit.design import Design
from rtnd.transit.journeys import DoorModel, Journeys, journeys_of
from rtnd.transit.lumps import Lumps, empty_lumps, lumps_of
from rtnd.transit.opportunities import jobs_in_reach, point_means
from rtnd.transit.point_sums import Effort, effort_of
from rtnd.transit.rides import ride_times_min
from rtnd.transit.timetable import timetable_of
from rtnd.transit.tracing import trace_riders
from rtnd.transit.ways import DROP_OFF, Choice

MOST_SOLVES = 500  # of one period
MOST_LUMPINGS = 6
# Points are lumped again if the solve moved more than this share of the riders. The lump's own
# error is of second order in that move.
DESIGN_DRIFT, BASELINE_DRIFT = 0.05, 1e-3
LEAST_CAR_SHARE = 0.1  # of a pair's travellers, in a matrix of cars
SHARPEST_LUMP = 0.1  # the nests' scale in a lump whose points each take their quickest way
UNDAMPED_SOLVES = 8


def is_door_to_door(settings: Settings) -> bool:
    """Whether the study asks for anything that the thesis's model lacks."""
    access, choice = settings.access, settings.mode_choice
    radii_km = access.feeder_radius_km, access.drop_off_radius_km, access.transfer_radius_km
    factors = access.detour_factor, access.walk_weight, access.wait_weight, choice.car_occupancy
    return bool(
        settings.zones.extent == "area"
        or any([settings.zones.external, *radii_km, choice.access_scale, choice.terminal_min])
        or set(factors) != {1}
        or choice.demand == "cars"
        or settings.transit.existing_files
    )


class Lumped(NamedTuple):
    """A `SolvedPeriod`'s detail."""

    journeys: Journeys
    choice: Choice
    lumps: Lumps


class DoorTravel:
    """The `Travel` of section "Travellers in a real city" in docs/model.md."""

    def __init__(self, city: PreparedCity, mode_choice: ModeChoice) -> None:
        settings, site_plan, built = city.settings, city.site_plan, city.existing
        self._city, self._mode_choice = city, mode_choice
        self.occupancy = float(settings.mode_choice.car_occupancy)
        self._n_pairs = len(city.network.origin)
        self._site_id = np.append(site_plan.site_id, np.array(list(built.xy), np.int64))
        self._site_of = {station: site for site, station in enumerate(self._site_id.tolist())}
        self._lines = tuple(line.stops for line in built.lines)
        sections = with_stations(site_plan.journey_model.sections, city.network, built)
        stations = np.append(
            site_plan.stations, np.arange(len(site_plan.site_id), len(self._site_id))
        )
        operation = operation_of(settings, sections, built, stations)
        reach = catchments_of(
            settings,
            city.network,
            site_plan,
            city.zone_areas,
            sections,
            stations,
            np.isin(self._site_id, list(built.bus_stops)),
        )
        homes = reach.zone_node[reach.drive_zone]
        self._add_returns(reach.drive_node, homes, reach.stop_min[:, DROP_OFF - 1])
        rides_min = ride_times_min(timetable_of(sections, operation, self._pack([()]), 0))
        self._model = DoorModel(sections, operation, reach, np.ascontiguousarray(rides_min.T))
        self._built = journeys_of(self._model, self._pack([()]), 0)
        self._no_lines = journeys_of(
            self._model._replace(built_ride_min=np.zeros((0, 0))), pack([()], (), {}), 0
        )
        self.terminal_min = reach.terminal_min[reach.destination]
        self._effort = effort_of(reach, city.network.weighted_trips)
        self._is_exact = bool(np.diff(reach.first_point).max() <= 1)
        self._scale = settings.mode_choice.access_scale or SHARPEST_LUMP * (not self._is_exact)

    def _add_returns(self, starts: Indices, homes: Indices, drop_off_min: Floats) -> None:
        """Give the demand a pair for each drive back. A drop-off with no road back is ruled out."""
        roads, drives = self._city.roads, np.flatnonzero(np.isfinite(drop_off_min))
        if len(drives):
            drop_off_min[np.isinf(near_costs(roads, roads.free_cost, starts, homes))] = np.inf
            drives = np.flatnonzero(np.isfinite(drop_off_min))
        drives = drives[np.argsort(starts[drives], kind="stable")]
        origins, first = np.unique(starts[drives], return_index=True)
        demand, self._returning = self._city.demands[0], drives
        self._demand = Demand(
            origin_node=np.append(demand.origin_node, origins),
            first_pair=np.concatenate(
                [demand.first_pair[:-1], self._n_pairs + first, [self._n_pairs + len(drives)]]
            ).astype(np.uint32),
            destination_node=np.append(demand.destination_node, homes[drives]),
            trips=np.zeros(0),
        )

    def _pack(self, designs: Sequence[Design]) -> Batch:
        return pack(designs, self._lines, self._site_of)

    def drive_costs(self, at: Equilibrium) -> Floats:
        reach = self._model.catchments
        if not len(reach.drive_node):
            return np.zeros(0)
        starts = reach.zone_node[reach.drive_zone]
        return at.near_drive_costs(self._city.roads, starts, reach.drive_node)

    def _choice(self, road_cost_min: Floats, drive_cost_min: Floats) -> Choice:
        theta, bonus_min = map(float, self._mode_choice)
        scale = float(self._city.settings.mode_choice.access_scale)
        return Choice(theta, bonus_min, scale, road_cost_min, drive_cost_min)

    def _lumped(self, journeys: Journeys, at: Equilibrium, effort: Effort | None = None) -> Lumped:
        choice = self._choice(at.road_cost_min, self.drive_costs(at))
        nothing = Lumped(self._no_lines, choice, empty_lumps(self._n_pairs, 0))
        return self._extended(nothing, journeys, effort)

    def _extended(self, known: Lumped, journeys: Journeys, effort: Effort | None = None) -> Lumped:
        (before, choice, lumps), effort = known, effort or self._effort
        form = float(self._scale), self._is_exact
        return Lumped(
            journeys, choice, lumps_of(self._model, journeys, choice, effort, *form, before, lumps)
        )

    def _problem(self, lumps: Lumps, trips: Floats) -> Problem:
        first_option, (theta, bonus_min) = lumps.first_option, map(float, self._mode_choice)
        if len(self._returning):
            first_option = np.pad(first_option, (0, len(self._returning)), "edge")
        nests = Nests(lumps.way, lumps.available, float(self._scale))
        transit = TransitOptions(
            first_option, lumps.node, lumps.off_road_min, theta, bonus_min, nests
        )
        return Problem(self._city.roads, self._demand._replace(trips=trips), transit)

    def _settle(
        self, lumped: Lumped, trips: Floats, start: Equilibrium, gap: float, solver: Solver,
        most_drift: float, cars: Floats | None = None, threads: Executor | None = None,
    ) -> SolvedPeriod:  # fmt: skip
        """With `cars`, the travellers are adjusted until so many of them drive."""
        n_lumpings, error = 1, np.inf
        for n_solves in range(MOST_SOLVES):
            lumps, own = lumped.lumps, trips[: self._n_pairs]
            problem = self._problem(lumps, trips)
            start = solver(problem, gap, start, threads)
            pair = pairs_of_options(lumps.first_option)
            riders = np.bincount(pair, start.riders, self._n_pairs)
            dropped = lumps.way == DROP_OFF
            n_drives = len(self._model.catchments.drive_zone)
            returns = np.bincount(lumps.drive[dropped], start.riders[dropped], n_drives)
            wanted = own if cars is None else _travellers(cars, riders / np.maximum(own, 1e-300))
            change = np.append(wanted, returns[self._returning]) - trips
            error = float(np.abs(change).sum() / (own.sum() or 1.0))
            has_drifted = np.abs(riders - own * lumps.share).sum() > most_drift * riders.sum()
            if has_drifted and not self._is_exact and n_lumpings < MOST_LUMPINGS and gap < 1:
                lumped, n_lumpings = self._lumped(lumped.journeys, start), n_lumpings + 1
            elif not error > gap:
                break
            trips = np.asarray(trips + change * (1.0 if n_solves < UNDAMPED_SOLVES else 0.5), float)
        require_gap(error, gap)
        solved = start._replace(relative_gap=max(start.relative_gap, error))
        return SolvedPeriod(problem, solved, lumps.felt_min - self.terminal_min[pair], lumped)

    def baseline(self, gap: float, solver: Solver, threads: Executor | None) -> list[SolvedPeriod]:
        journeys, periods = self._built, []
        is_cars = self._city.settings.mode_choice.demand == "cars"
        for matrix in self._city.network.trips:
            trips = np.append(matrix / (1.0 if is_cars else self.occupancy), 0.0 * self._returning)
            all_drive = self._problem(empty_lumps(self._n_pairs, 0), trips)
            start = solver(all_drive, max(gap, 1e-5) if self._lines else gap, None, threads)
            lumped, cars = self._lumped(journeys, start), matrix if is_cars else None
            if is_cars:
                trips = np.append(_travellers(matrix, lumped.lumps.share), 0.0 * self._returning)
            periods.append(
                self._settle(lumped, trips, start, gap, solver, BASELINE_DRIFT, cars, threads)
            )
        return periods

    def solve(
        self, design: Design, baseline: list[SolvedPeriod], gap: float, solver: Solver
    ) -> list[SolvedPeriod]:
        journeys = journeys_of(self._model, self._pack([design]), 0)
        return [
            self._settle(
                self._extended(lumped, journeys),
                problem.demand.trips,
                start,
                gap,
                solver,
                DESIGN_DRIFT,
            )
            for problem, start, _, lumped in baseline
        ]

    def _usage(self, period: SolvedPeriod) -> Usage:
        (journeys, choice, lumps), riders = period.detail, period.equilibrium.riders
        traced = trace_riders(
            self._model, journeys, choice, lumps, self._effort.stride, self._is_exact, riders
        )
        in_reach = (period.problem.demand.trips[: self._n_pairs] * lumps.in_reach).sum()
        return Usage(
            timetable=journeys.timetable,
            station_ids=self._site_id[journeys.timetable.site].tolist(),
            journeys=self.occupancy * traced[0],
            by_way=self.occupancy * traced[1],
            trips_in_reach=self.occupancy * float(in_reach),
        )

    def usages(self, design: Design, periods: list[SolvedPeriod]) -> list[Usage]:
        return list(map(self._usage, periods))

    def choice_worth_min(self, design: Design, period: SolvedPeriod) -> Floats:
        at = period.equilibrium
        choice = self._choice(at.road_cost_min, self.drive_costs(at))
        return point_means(self._model, period.detail.journeys, choice, self._effort.stride, False)

    def coverer(self, baseline: SolvedPeriod) -> Callable[[Sequence[Design]], Floats]:
        at, trips = baseline.equilibrium, baseline.problem.demand.trips[: self._n_pairs]
        model, choice = self._model, self._choice(at.road_cost_min, self.drive_costs(at))

        def covered(design: Design) -> float:
            journeys = journeys_of(model, self._pack([design]), 0)
            return float(
                (trips * point_means(model, journeys, choice, self._effort.stride, True)).sum()
            )

        return lambda designs: np.array(list(map(covered, designs)))

    def jobs_in_reach(self, design: Design, jobs: Floats, most_min: float) -> Floats:
        """By zone, as `jobs` is: the mean over its points."""
        reach, journeys = self._model.catchments, journeys_of(self._model, self._pack([design]), 0)
        zone = np.repeat(np.arange(len(jobs)), np.diff(reach.first_point))
        reached = jobs_in_reach(journeys, jobs[zone] * reach.weight, most_min)
        return np.asarray(np.bincount(zone, reach.weight * reached, len(jobs)), float)

    def transit_min(self, design: Design, period: SolvedPeriod) -> Floats:
        full = effort_of(self._model.catchments, self._city.network.weighted_trips, is_full=True)
        lumps = self._lumped(period.detail.journeys, period.equilibrium, full).lumps
        return np.where(lumps.in_reach > 0, lumps.transit_min, np.nan)

    @cached_property
    def _sample(self) -> Sample:
        size = self._city.settings.search.sample
        return sample_of(self._model.catchments, self._city.network.weighted_trips, size)

    def estimator(self, prices: Prices) -> Callable[[Sequence[Design]], Floats]:
        model, choice = self._model, self._choice(prices.road_cost, prices.drive_cost)
        before = before_of(model, self._built, choice, prices, self._sample)
        known = model, choice, prices, self._sample, before, len(self._returning) > 0
        return lambda designs: estimate_gains(*known, self._pack(designs))


def _travellers(cars: Floats, transit_share: Floats) -> Floats:
    return np.asarray(cars / np.maximum(1 - transit_share, LEAST_CAR_SHARE))
