"""Fleets of medium passenger cars.

The coefficients are COPERT 5's hot emission factors from the EMEP/EEA air pollutant emission
inventory guidebook, as transcribed in the R package VEIN, which also gives the CO2 factors.
"""

import csv
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from rtnd.emission.curve import COEFFICIENTS, Curve
from rtnd.errors import SettingError, suggestion

CO2_G_PER_MJ = {"gasoline": 72.7, "diesel": 73.5}


def vehicle_classes(pollutant: str) -> dict[str, dict[str, str]]:
    """The table's rows by class name, such as `diesel_5`. CO2 follows from the energy used."""
    with Path(__file__).with_name("copert5_medium_car.csv").open(encoding="utf-8") as stream:
        return {
            f"{row['fuel']}_{row['euro']}": row
            for row in csv.DictReader(stream)
            if row["pollutant"] == ("EC" if pollutant == "CO2" else pollutant)
        }


def fleet_curve(shares: Mapping[str, float], pollutant: str) -> Curve:
    classes = vehicle_classes(pollutant)
    for name in shares:
        if name not in classes:
            cure = suggestion(name.lower().replace("petrol", "gasoline"), classes)
            raise SettingError("emission.fleet", f"'{name}' is not a vehicle class", cure)
    if abs((total := sum(shares.values())) - 1) > 1e-6:
        raise SettingError("emission.fleet", f"the shares sum to {total:g}", "Make them sum to 1")
    used = [(shares[name], row) for name, row in classes.items() if shares.get(name)]
    weights = [
        share
        * (1 - float(row["reduction"]))
        * (CO2_G_PER_MJ[row["fuel"]] if pollutant == "CO2" else 1)
        for share, row in used
    ]
    return Curve(
        coefficients=np.array([[float(row[name]) for name in COEFFICIENTS] for _, row in used]),
        weight=np.array(weights),
        least_kmh=np.array([float(row["v_min"]) for _, row in used]),
        most_kmh=np.array([float(row["v_max"]) for _, row in used]),
    )
