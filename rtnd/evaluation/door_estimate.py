"""Screening door to door: what a design's riders add to the objectives, on a sample of journeys.

A journey by a new line takes the time to its first new stop, plus the time on from there. Both are
tabled for the design's few stops, so the existing lines cost a design little.
"""

from typing import NamedTuple

import numpy as np

from rtnd.evaluation.sampling import Sample
from rtnd.evaluation.travel import Prices
from rtnd.support.arrays import NONE, Flags, Floats, Ints
from rtnd.support.jit import any_int, inline, kernel, loop
from rtnd.transit.batch import Batch
from rtnd.transit.journeys import DoorModel, Journeys, egress_min, in_reach, lower, times_to_board
from rtnd.transit.opportunities import choice_worth_min
from rtnd.transit.point_sums import trip_km
from rtnd.transit.rides import new_rides, ride_from
from rtnd.transit.timetable import Timetable, timetable_of
from rtnd.transit.ways import ByWay, Choice, best_drives, best_legs, legs_min, mode_shares, nest

UNNOTICED = 5.0  # a way that loses by so many units of the nest's logit takes under 1% of riders


class Before(NamedTuple):
    """On the existing lines alone. All is by sampled journey."""

    way_min: Floats  # and by way
    drive: Ints  # and by way of driving
    worth_min: Floats  # a new way that takes longer changes nothing that matters
    value: Floats  # and by objective


class Via(NamedTuple):
    """Times by way of one of a design's stops, which is the last axis."""

    is_in_reach: Flags  # by point; the next two have no values for the others
    leg_min: Floats  # by point, and on foot or by feeder: until ready to board
    onward_min: Floats  # by point: from boarding until arriving there
    can_drive: Flags  # by zone: to any station
    drive_min: Floats  # by zone, and way of driving: until ready to board
    drive: Ints  # likewise: the drive


@inline
def _add_value(
    model: DoorModel, choice: Choice, prices: Prices, pair: int, trips: float, times_min: ByWay,
    drives: tuple[int, int], total: Floats,
) -> float:  # fmt: skip
    """Add what these trips' riders are worth, and return the log-sum of the times."""
    terminal_min = model.catchments.terminal_min[model.catchments.destination[pair]]
    transit_min, ways = nest(choice, times_min)
    riders = trips * mode_shares(choice, choice.road_cost_min[pair] + terminal_min, transit_min)[0]
    for objective in range(len(total)):
        minute = prices.minute_price[objective]
        value = prices.rider_price[objective] - prices.car_price[pair, objective]
        value += minute * (legs_min(ways, times_min[0], times_min[1]) - terminal_min)
        for at, drive in enumerate(drives):
            if drive != NONE:  # the drive back from a drop-off is priced like the drive there
                on_road = (1 + at) * prices.drive_price[drive, objective]
                off_road_min = times_min[2 + at] - choice.drive_cost_min[drive]
                value += ways[2 + at] * (on_road + minute * off_road_min)
        total[objective] += riders * value
        if len(prices.choice_price):
            advantage_min = (
                choice.road_cost_min[pair] + terminal_min + choice.bonus_min - transit_min
            )
            worth_min = trips * choice_worth_min(choice.theta, advantage_min)
            total[objective] += prices.choice_price[pair, objective] * worth_min
    return transit_min


@kernel
def before_of(
    model: DoorModel, journeys: Journeys, choice: Choice, prices: Prices, sample: Sample
) -> Before:
    """`journeys` are those of the existing lines."""
    reach, n = model.catchments, len(sample.pair)
    value = np.zeros((n, len(prices.rider_price)))
    found = Before(np.full((n, 4), np.inf), np.full((n, 2), NONE), np.full(n, np.inf), value)
    for end, row in enumerate(journeys.row):
        for at in range(sample.first[end], sample.first[end + 1] if row != NONE else 0):
            onward_min, origin, pair = journeys.onward_min[row], sample.origin[at], sample.pair[at]
            km = trip_km(model, origin, reach.destination[pair])
            by_car = best_drives(reach, journeys.drives, choice, origin, km, onward_min)
            walk_min, feeder_min, _, _ = best_legs(journeys.legs, sample.start[at], onward_min)
            times_min, drives = (walk_min, feeder_min, by_car[0], by_car[1]), (by_car[2], by_car[3])
            if min(times_min) < np.inf:
                for way in range(4):
                    found.way_min[at, way] = times_min[way]
                found.drive[at, 0], found.drive[at, 1] = drives
                trips = sample.share[at] * prices.trips[pair]
                log_sum_min = _add_value(
                    model, choice, prices, pair, trips, times_min, drives, value[at]
                )
                found.worth_min[at] = log_sum_min + UNNOTICED * choice.access_scale / choice.theta
    return found


@kernel
def _rides_via(model: DoorModel, timetable: Timetable, n_existing: int) -> tuple[Floats, Floats]:
    """By station and new stop: from boarding until ready at the stop, and from the stop on."""
    starts, n_stations = timetable.station[timetable.first_stop[n_existing] :], len(timetable.site)
    to_min = np.full((n_stations, len(starts)), np.inf)
    from_min = np.full((n_stations, len(starts)), np.inf)
    rides, ready_min = new_rides(len(timetable.station)), np.empty(len(model.built_ride_min))
    for column, start in enumerate(starts):
        times_to_board(timetable, model.built_ride_min, start, ready_min)
        for station in range(len(ready_min)):
            to_min[station, column] = ready_min[station]
        ride_from(timetable, start, n_existing, rides)
        for stop, end in enumerate(timetable.station):
            from_min[end, column] = min(from_min[end, column], rides.arrive_min[stop])
        to_min[start, column], from_min[start, column] = 0.0, np.inf
    return to_min, from_min


@kernel
def _via(model: DoorModel, choice: Choice, batch: Batch, design: int) -> Via:
    reach, timetable = (
        model.catchments,
        timetable_of(model.sections, model.operation, batch, design),
    )
    to_min, from_min = _rides_via(model, timetable, batch.n_existing)
    legs, drives = in_reach(reach, timetable.site)
    n_points, n_zones, n_stops = len(reach.weight), len(reach.zone_site), to_min.shape[1]
    via = Via(
        np.empty(n_points, np.bool_),
        np.empty((n_points, 2, n_stops)),
        np.empty((n_points, n_stops)),
        np.empty(n_zones, np.bool_),
        np.full((n_zones, 2, n_stops), np.inf),
        np.empty((n_zones, 2, n_stops), np.int64),
    )
    for point in range(n_points):
        via.is_in_reach[point] = legs.first[point] < legs.first[point + 1]
        for stop in range(n_stops if via.is_in_reach[point] else 0):
            via.leg_min[point, 0, stop] = via.leg_min[point, 1, stop] = np.inf
            via.onward_min[point, stop] = np.inf
        for slot in range(legs.first[point], legs.first[point + 1]):
            lower(via.onward_min[point], from_min[legs.station[slot]], egress_min(legs, slot))
            for way in range(2):
                if legs.minutes[slot, way] < np.inf:
                    lower(
                        via.leg_min[point, way], to_min[legs.station[slot]], legs.minutes[slot, way]
                    )
    for zone in range(n_zones):
        via.can_drive[zone] = drives.first[zone] < drives.first[zone + 1]
        for slot in range(drives.first[zone], drives.first[zone + 1]):
            for way in range(2):
                drive_min = choice.drive_cost_min[drives.item[slot]] + drives.minutes[slot, way]
                for stop in range(n_stops if drive_min < np.inf else 0):
                    time_min = drive_min + to_min[drives.station[slot], stop]
                    if time_min < via.drive_min[zone, way, stop]:
                        via.drive_min[zone, way, stop] = time_min
                        via.drive[zone, way, stop] = drives.item[slot]
    return via


@inline
def _quickest(to_min: Floats, from_min: Floats) -> tuple[float, int]:
    least_min, best = np.inf, any_int(0)
    for stop in range(len(from_min)):
        time_min = to_min[stop] + from_min[stop]
        if time_min < least_min:
            least_min, best = time_min, stop
    return least_min, best


@inline
def _by_car(
    model: DoorModel, via: Via, origin: int, way: int, end: int, km: float
) -> tuple[float, int]:
    time_min, stop = _quickest(via.drive_min[origin, way], via.onward_min[end])
    if time_min < np.inf and model.catchments.drive_km[via.drive[origin, way, stop]] < km:
        return time_min, via.drive[origin, way, stop]
    return np.inf, any_int(NONE)


@loop
def _add_gains(
    model: DoorModel, via: Via, choice: Choice, prices: Prices, sample: Sample, before: Before,
    has_drop_off: bool, total: Floats,
) -> None:  # fmt: skip
    for end, is_in_reach in enumerate(via.is_in_reach):
        origin = park = drop = any_int(NONE)
        park_min = drop_min = np.inf
        for at in range(sample.first[end], sample.first[end + 1] if is_in_reach else 0):
            start, pair = sample.start[at], sample.pair[at]
            if not (via.can_drive[sample.origin[at]] or via.is_in_reach[start]):
                continue
            if origin != sample.origin[at]:
                origin = sample.origin[at]
                km = trip_km(model, origin, model.catchments.destination[pair])
                park_min, park = _by_car(model, via, origin, any_int(0), end, km)
                if has_drop_off:
                    drop_min, drop = _by_car(model, via, origin, any_int(1), end, km)
            walk_min = feeder_min = np.inf
            for stop in range(via.onward_min.shape[1] if via.is_in_reach[start] else 0):
                walk_min = min(walk_min, via.leg_min[start, 0, stop] + via.onward_min[end, stop])
                feeder_min = min(
                    feeder_min, via.leg_min[start, 1, stop] + via.onward_min[end, stop]
                )
            if not min(min(walk_min, feeder_min), min(park_min, drop_min)) < before.worth_min[at]:
                continue
            old = before.way_min[at]
            if walk_min < old[0] or feeder_min < old[1] or park_min < old[2] or drop_min < old[3]:
                on_legs = min(walk_min, old[0]), min(feeder_min, old[1])
                times_min = (on_legs[0], on_legs[1], min(park_min, old[2]), min(drop_min, old[3]))
                parks_at = park if park_min < old[2] else before.drive[at, 0]
                drives = parks_at, drop if drop_min < old[3] else before.drive[at, 1]
                trips = sample.share[at] * prices.trips[pair]
                _add_value(model, choice, prices, pair, trips, times_min, drives, total)
                for objective in range(len(total)):
                    total[objective] -= before.value[at, objective]


@kernel
def estimate_gains(
    model: DoorModel, choice: Choice, prices: Prices, sample: Sample, before: Before,
    has_drop_off: bool, batch: Batch,
) -> Floats:  # fmt: skip
    """By design and objective."""
    totals = np.zeros((len(batch.first_line) - 1, len(prices.rider_price)))
    for design in range(len(totals)):
        via = _via(model, choice, batch, design)
        _add_gains(model, via, choice, prices, sample, before, has_drop_off, totals[design])
    return totals
