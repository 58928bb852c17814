"""What a city's files suggest their units are, with the evidence for it."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rtnd.network.checks import USUAL_KMH, speeds_by_units
from rtnd.network.geometry import detours
from rtnd.network.model import Network
from rtnd.units import KM_PER

FITTING_DETOUR = (0.9, 1.45)
TOWN_KMH = 40
LENGTH_WORDS = {"mile": "mi|miles?", "km": "km", "m": "m|meters?|metres?", "ft": "ft|feet"}
TIME_WORDS = {"min": "mins?|minutes?", "h": "h|hr|hours?", "s": "s|secs?|seconds?"}


@dataclass(frozen=True)
class Proposal:
    length_unit: str
    time_unit: str
    coordinates: dict[str, str]  # `crs` or `coordinate_unit`, if one is to be set
    evidence: list[str]


def _unit_in_header(header: str, column: str, words: dict[str, str]) -> str | None:
    patterns = {unit: rf"({column})\s*[(\[]\s*({word})\s*[)\]]" for unit, word in words.items()}
    return next((unit for unit in words if re.search(patterns[unit], header, re.I)), None)


def _could_be_degrees(network: Network) -> bool:
    low, high = np.nanmin(network.xy, axis=0), np.nanmax(network.xy, axis=0)
    return bool((np.maximum(-low, high) <= (180, 90)).all() and (high - low < 5).all())


def _fitting_coordinates(network: Network) -> dict[str, tuple[dict[str, str], float]]:
    """By length unit: the reading of the coordinates that fits it, and the median detour."""
    readings: list[tuple[dict[str, str], Network]] = [({}, network)]
    if network.crs is None:
        readings = [
            ({"coordinate_unit": u}, replace(network, grid_km=km)) for u, km in KM_PER.items()
        ]
        if _could_be_degrees(network):
            readings.append(({"crs": "EPSG:4326"}, replace(network, crs="EPSG:4326")))
    fits = {}
    for setting, reading in readings:
        ratios = detours(reading)
        for unit, km in KM_PER.items() if len(ratios) else ():
            if FITTING_DETOUR[0] <= (detour := float(np.median(ratios)) * km) <= FITTING_DETOUR[1]:
                fits[unit] = setting, detour
    return fits


def propose_units(network: Network, header: str) -> Proposal:
    """`network` was read as km and minutes; `header` is the text above the net file's rows."""
    speeds = network.free_flow_speed_kmh
    speed_kmh = speeds_by_units(float(np.median(speeds)) / 60 if len(speeds) else 1.0)
    named = (
        _unit_in_header(header, "length", LENGTH_WORDS),
        _unit_in_header(header, "time|fftt", TIME_WORDS),
    )
    has_coordinates = not np.isnan(network.xy).all()
    fits = _fitting_coordinates(network) if has_coordinates else {}
    customary = "mile" if "<" in header else "km"  # most TNTP files are American

    def doubt(units: tuple[str, str]) -> tuple[bool, int, bool, bool, float]:
        is_usual = USUAL_KMH[0] <= speed_kmh[units] <= USUAL_KMH[1]
        against_header = sum(
            word not in (None, unit) for word, unit in zip(named, units, strict=True)
        )
        off_town = abs(np.log(speed_kmh[units] / TOWN_KMH))
        return not is_usual, against_header, units[0] not in fits, units[0] != customary, off_town

    length_unit, time_unit = best = min(speed_kmh, key=doubt)
    evidence = [
        f"{units[0]} and {units[1]} give a median free-flow speed of {speed_kmh[units]:,.0f} km/h"
        + (": proposed." if units == best else ": also plausible.")
        for units in sorted(speed_kmh, key=doubt)
        if units == best or not doubt(units)[0]
    ]
    if doubt(best)[0]:
        evidence.append("No named units give a usual speed. Give a number of km or of minutes.")
    if any(named):
        evidence.append(f"The net file's header names {' and '.join(filter(None, named))}.")
    elif np.array_equal(network.length_km, network.free_flow_min):
        evidence.append("Each length is a copy of the time, so the speeds say little.")
    elif time_unit == "s":
        minutes = speed_kmh[length_unit, "min"] / TOWN_KMH
        evidence.append(
            f"If these are town streets, time_unit: {minutes:.2g} gives {TOWN_KMH} km/h."
        )
    coordinates: dict[str, str] = {}
    if length_unit in fits:
        coordinates, detour = fits[length_unit]
        reading = next(iter(coordinates.values()), network.crs)
        evidence.append(
            f"With coordinates in {reading}, the median link is {detour:.2f} times its "
            "straight line."
        )
    elif has_coordinates and network.crs is None and _could_be_degrees(network):
        coordinates = {"crs": "EPSG:4326"}
        evidence.append(
            "The coordinates look like degrees, though the link lengths do not fit them."
        )
    elif network.crs is None:
        reason = (
            "No unit of the coordinates fits the lengths"
            if has_coordinates
            else "There are no coordinates"
        )
        evidence.append(f"{reason}, so sections are measured along the roads.")
    return Proposal(length_unit, time_unit, coordinates, evidence)
