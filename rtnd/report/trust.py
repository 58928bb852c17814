"""The report's second part: how far the answer can be trusted."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from rtnd.emission.fleet import EDITION
from rtnd.report.blocks import Block, Bullets, Grid, Heading, Paragraph, Picture
from rtnd.report.charts import means_chart, scenarios_chart, seeds_chart
from rtnd.report.results import Results
from rtnd.report.style import BENEFIT_LABELS, amount, benefit_format, count, percent, with_unit
from rtnd.report.traffic import assumption
from rtnd.search.front import hypervolume
from rtnd.study.settings import Settings
from rtnd.support.arrays import Floats

SETTLED_PCT = 2.0  # of the hypervolume
LIMITS = {"generations": "generations", "solves": "max_solves", "stall": "stall_generations"}
FLEET_NOTES = {
    "diesel_6": "diesel_6 is Euro 6 a/b/c, with ten times the NOx of today's diesel_6d.",
    "electric": "Electric cars have no exhaust. Power stations, tyres and brakes are left out.",
}


def _access_items(settings: Settings) -> Iterator[str]:
    access, choice = settings.access, settings.mode_choice
    if settings.zones.extent == "area":
        is_placed = settings.zones.points or settings.zones.activity
        yield (
            "Trips start and end "
            + ("at the given places in" if is_placed else "evenly over")
            + " each zone."
        )
    if access.walk_radius_km:
        yield f"People walk up to {access.walk_radius_km:g} km, at {access.walk_speed_kmh:g} km/h."
    if access.feeder_radius_km:
        yield (
            f"They take a feeder up to {access.feeder_radius_km:g} km, at "
            f"{access.feeder_speed_kmh:g} km/h plus {access.feeder_min:g} minutes."
        )
    if access.drive_radius_km:
        yield (
            f"They drive up to {access.drive_radius_km:g} km to a station, and park in "
            f"{access.parking_min:g} minutes."
        )
    if access.drop_off_radius_km:
        yield (
            f"They are driven up to {access.drop_off_radius_km:g} km to a station, at a cost of "
            f"{access.drop_off_min:g} minutes, and the car drives back."
        )
    if not (
        access.walk_radius_km
        or access.feeder_radius_km
        or access.drive_radius_km
        or access.drop_off_radius_km
    ):
        yield "A trip can use transit only if both its zones are stations."
    if (access.walk_weight, access.wait_weight) != (1, 1):
        yield (
            f"A minute of walking feels like {access.walk_weight:g}, and a minute of waiting like "
            f"{access.wait_weight:g}. Travel times are in such minutes."
        )
    if isinstance(choice.terminal_min, Path):
        yield "Parking at the destination costs a driver the minutes of the study's table."
    elif choice.terminal_min:
        yield f"Parking in the busiest zone costs a driver {choice.terminal_min:g} minutes."
    if choice.demand == "cars":
        yield "The matrix holds the cars that are seen with any existing lines open."


def _over_the_years(value: float | dict[int, float], scale: float = 1) -> str:
    if isinstance(value, dict):
        return " and ".join(
            f"{scale * each:g} in year {year}" for year, each in sorted(value.items())
        )
    return f"{scale * value:g}"


def _appraisal_items(results: Results) -> Iterator[str]:
    given, unit = results.appraisal, results.units["cost"]
    yield (
        f"A year is {given.periods_per_year:,g} times the study's periods, in each of the line's "
        f"{given.years} years. Money is discounted at {100 * given.discount_rate:g}%."
    )
    yield (
        f"Building emits {given.construction_t_per_km:,g} t of CO2 a km, and "
        f"{given.construction_t_per_station:,g} t a station. Trains hold "
        f"{given.train_capacity:,g}, run for {given.service_hours_per_year:,g} hours a year, and "
        f"draw {given.train_kwh_per_km:g} kWh a km."
    )
    yield (
        f"The grid's CO2, in g a kWh, is {_over_the_years(given.grid_g_per_kwh)}. The share of "
        "cars that have gone electric, in per cent, is "
        f"{_over_the_years(given.electric_share, 100)}."
    )
    yield (
        f"In {unit}, a train-km costs {given.operating_cost_per_train_km:g}, an hour is worth "
        f"{given.value_of_time_per_hour:g}, and a tonne of CO2 {given.carbon_price_per_t:g}."
    )


def assumptions(results: Results) -> Iterator[Block]:
    settings, items = results.used_settings, []
    transit = settings.transit
    emission = settings.emission
    unit = results.units["cost"]
    if not results.mode_fit.standard_errors:
        items.append(
            f"Mode choice: theta is {settings.mode_choice.theta:g} a minute and the transit bonus "
            f"{settings.mode_choice.transit_bonus_min:g} minutes. Neither was fitted in this study."
        )
    if (model := settings.equilibrium.model) != "user":
        items.append(f"Traffic: {assumption(settings.equilibrium, model)}.")
    if emission.fleet:
        shares = ", ".join(f"{100 * share:g}% {name}" for name, share in emission.fleet.items())
        items.append(f"Emission: COPERT 5 hot factors for medium cars, from {EDITION}: {shares}.")
        items += [note for name, note in FLEET_NOTES.items() if emission.fleet.get(name)]
        if emission.fleet.get("electric") and settings.appraisal.is_given:
            items[-1] += " The appraisal does count their electricity's CO2."
    elif not emission.observations:
        curve = "as given" if emission.coefficients else "COPERT 4's for CO of a Euro 3 petrol car"
        items.append(f"Emission: one curve for all cars, {curve}.")
    if results.network.is_connector.any():
        items.append(f"Connectors emit as at {emission.connector_speed_kmh:g} km/h.")
    along = "in a straight line" if results.network.is_measurable else "along the roads"
    if not transit.cost_table:
        items.append(f"Sections cost {transit.cost_per_km:g} {unit} a km, measured {along}.")
    if not transit.time_table:
        items.append(f"Trains run at {transit.speed_kmh:g} km/h between stations.")
    items.append(
        f"A station costs {transit.cost_per_station:g} {unit}. Riders wait {transit.wait_min:g} "
        f"minutes to board, dwell {transit.dwell_min:g} at each station and take "
        f"{transit.transfer_min:g} to change."
    )
    if service := results.baseline.attrs.get("service"):
        items.append(
            f"The feeds' lines run as on {service}. Buses are not slowed by changes in traffic, "
            "and their exhaust is left out."
        )
    if credit := results.network.facts.get("credit"):
        items.append(
            f"Roads are {credit}, under the ODbL, with speeds and capacities by class where "
            "tags give none."
        )
    items += _access_items(settings)
    load = settings.mode_choice.car_occupancy
    held = "one person" if load == 1 else f"{load:g} people"
    if emission.cold_start_g:
        items.append(
            f"A cold start emits {emission.cold_start_g:g} g, on a drive to a station too."
        )
    if settings.appraisal.is_given:
        items.append(f"Demand is fixed, a car holds {held}, and a full train deters nobody.")
        items += _appraisal_items(results)
    else:
        items.append(f"Demand is fixed, a car holds {held}, and trains neither fill up nor emit.")
    if results.settings.mode_choice.fit:
        items.append(f"Of the values here, {', '.join(settings.mode_choice.fit)} were fitted.")
    yield Heading("Assumptions that were not calibrated", 3)
    yield Bullets(items)


def other_assumptions(results: Results) -> Iterator[Block]:
    if results.front.empty:
        return
    benefit, lines = (
        results.benefit,
        results.front["line"][[pick.row for pick in results.highlights]],
    )
    tables = {
        "as assumed": results.front,
        **dict(list(results.scenarios.groupby("scenario", sort=False))),
    }
    values = {name: table.set_index("line")[benefit][lines] for name, table in tables.items()}
    last = [each.iloc[-1] for each in values.values()]
    assumed, least, most = (
        with_unit(v, results.objectives[0]) for v in (last[0], min(last), max(last))
    )
    shown = benefit_format(results.objectives[0])
    yield Heading("If the assumptions are wrong", 3)
    yield Paragraph(
        "Theta is how sharply travellers prefer the quicker mode. The bonus, which is the least "
        "known value, is how many minutes longer they would travel to go by transit. The front's "
        "designs were solved again with other values of both and of demand, each against its own "
        "scenario's baseline. "
        f"The {results.highlights[-1].name}'s benefit of {assumed} then lies between {least} "
        f"and {most}."
    )
    yield Grid(
        [BENEFIT_LABELS[benefit], *results.highlight_headings],
        [[str(name), *map(shown, each)] for name, each in values.items()],
    )
    yield Picture(
        "scenarios",
        scenarios_chart(results),
        "The best that the front's designs give in each scenario.",
    )


def _screening(results: Results) -> Iterator[Block]:
    screened = pd.concat(results.seeds.values()).dropna(subset="estimate_pct")
    if len(screened) < 3:
        return
    ranks = (
        screened[[results.benefit, "estimate_pct", "margin_pct", "estimated_margin_pct"]]
        .corr("spearman")
        .to_numpy()
    )
    if np.isnan([ranks[0, 1], ranks[2, 3]]).any():  # all alike, so there is no ranking to judge
        return
    n_screened = sum(table.attrs["n_screened"] for table in results.seeds.values())
    yield Paragraph(
        f"Screening ranked {count(n_screened)} candidates and chose {count(len(screened))} to "
        f"solve. Over those, its estimates had a Spearman correlation of {ranks[0, 1]:.3f} with "
        f"the solved benefit, and of {ranks[2, 3]:.3f} with the margin over the front of the "
        "moment, which is the harder test. No estimate is among the results."
        + " The estimates were those of the user equilibrium."
        * (results.settings.equilibrium.model != "user")
    )


def _verdict(
    results: Results,
    volumes: Floats,
    merged: float,
    floors: Floats | None = None,
    stop_reasons: Collection[str] = ("generations",),
) -> str:
    """Seeds may agree and all be poor, so each is held to the merged front, and to its own past."""
    if len(volumes) == 1:
        return "One seed cannot show whether the search has settled: run several."
    if not merged:
        return (
            "No design gains anything below that cost, so this cannot show whether the seeds agree "
            "or the search has settled."
            + " Raise report.reference_cost."
            * (not results.front.empty)
        )
    earlier = [
        hypervolume(results.points(table)[: 2 * len(table) // 3], results.reference_cost, floors)
        for table in results.seeds.values()
    ]
    pct_per_unit = 100 / merged
    shortfall_pct = max(0.0, pct_per_unit * (merged - volumes.min()))
    late_gain_pct = pct_per_unit * np.median(volumes - earlier)
    advice = "A longer search would probably add little."
    if max(shortfall_pct, late_gain_pct) > SETTLED_PCT:
        keys = [key for reason, key in LIMITS.items() if reason in stop_reasons]
        if keys == ["generations"] and results.settings.search.encoding == "ordered":
            keys = ["generations or search.screening"]
        advice = f"Run longer: raise search.{' and search.'.join(keys)}."
    return (
        f"The worst seed is {shortfall_pct:.2f}% short of the merged front, and the median seed "
        f"gained {late_gain_pct:.2f}% in the last third of its solves. {advice}"
    )


def seeds(results: Results) -> Iterator[Block]:
    if not results.settings.search.is_evolutionary:
        return
    reference, tables = results.reference_cost, results.seeds
    merged = results.merged_hypervolume
    volumes = np.array([results.hypervolume(table) for table in tables.values()])
    stop_reasons = {table.attrs["stop_reason"] for table in tables.values()}
    measure = (
        "area under the best benefit"
        if len(results.settings.search.objectives) == 1
        else "volume under the two benefits"
    )
    verdict = _verdict(results, volumes, merged, results.floors, stop_reasons)
    if results.floors.any():
        first, second = map(with_unit, results.floors, results.objectives)
        verdict = (
            f"Some designs gain on only one benefit, so the two are measured from {first} and "
            f"{second}, and what building nothing covers is left out. {verdict}"
        )
    units = ", ".join(dict.fromkeys(objective.unit for objective in results.objectives))
    yield Heading("Agreement of the seeds", 3)
    yield Paragraph(
        f"The merged front's hypervolume{' before thinning' * bool(results.n_before_thinning)} "
        f"is {merged:,.1f}: the {measure} ({units}) against cost, "
        f"from 0 to {amount(reference)} {results.units['cost']}. {verdict}"
    )
    rows = [
        [
            str(seed),
            f"{volume:,.1f}",
            percent(100 * volume / merged) if merged else "n/a",
            count(results.front["line"].isin(table["line"]).sum()),
            count(table.attrs["n_solves"]),
            table.attrs["stop_reason"],
        ]
        for (seed, table), volume in zip(tables.items(), volumes, strict=True)
    ]
    yield Grid(
        ["Seed", "Hypervolume", "Of the merged (%)", "Front designs found", "Solves", "Stopped by"],
        rows,
        (0, 5),
    )
    yield from _screening(results)
    if merged:
        yield Picture("seeds", seeds_chart(results), "Each seed's progress.")
    band = "by generation. The band spans the seeds."
    yield Picture("mean_cost", means_chart(results, "cost"), f"The population's mean cost {band}")
    what = "emission" if results.benefit == "reduction_pct" else "benefit"
    yield Picture("mean_emission", means_chart(results, results.benefit), f"Its mean {what} {band}")


def gaps(results: Results) -> Iterator[Block]:
    given = results.settings.equilibrium
    solved = (results.baseline, results.front, results.scenarios, results.published)
    worst = max(table["relative_gap"].to_numpy().max(initial=0) for table in solved)
    yield Heading("Solver gaps", 3)
    yield Paragraph(
        f"The search solved designs to a relative gap of {given.search_gap:g}. Every design "
        f"reported under this model was solved again to {given.final_gap:g}; the largest gap "
        f"left is {worst:.1e}."
        + " The search was more exact than the report: raise equilibrium.gap to save time."
        * (given.search_gap < given.final_gap)
    )
    errors = results.scenarios.attrs.get("gap_errors", {})
    for objective in (each for each in results.objectives if each.column in errors):
        yield Paragraph(
            f"The designs shown first were also solved to {given.baseline_gap:g}. That moved "
            f"{objective.aim} by at most {errors[objective.column]:.2g}"
            f"{' percentage points' if objective.unit == '%' else ' ' + objective.unit}, which is "
            "about the error in these figures."
        )
