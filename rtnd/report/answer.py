"""The report's first part: what each budget buys, and what is safe to build first."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rtnd.city.checks import baseline_warnings
from rtnd.report.blocks import Block, Bullets, Explorer, Grid, Heading, Paragraph, Picture
from rtnd.report.changes import Changes
from rtnd.report.charts import front_chart
from rtnd.report.maps import design_map, recurrence_map
from rtnd.report.methods import front_holds, proved
from rtnd.report.plane import SCHEMATIC_NOTE
from rtnd.report.results import Results
from rtnd.report.style import (
    BENEFIT_LABELS,
    amount,
    benefit_format,
    capacity_note,
    count,
    load,
    percent,
    with_unit,
)
from rtnd.search.highlights import Highlight, leading_benefit
from rtnd.study.columns import point_columns
from rtnd.transit.design import Design, is_circular, parse_design, sections_of, stations_of

Part = tuple[int, ...]  # a station, or the two ends of a section
MOST_RECURRING = 10


APPRAISED: dict[str, tuple[str, Callable[[Any], str]]] = {
    "road_co2_saved_t_per_year": ("Road CO2 saved (t a year)", count),
    "net_co2_t": (BENEFIT_LABELS["net_co2_t"], count),
    "user_benefit_min": ("Travellers' benefit (hours)", lambda minutes: count(minutes / 60)),
    "benefit_cost_ratio": ("Benefit-cost ratio", "{:.2f}".format),
    "peak_load_pct": ("Peak load (%)", lambda pct: load(pct) + ", over capacity" * (pct > 100)),
}


def _span(results: Results, if_one_period: str) -> str:
    return if_one_period if len(results.settings.periods) == 1 else "the weighted periods"


def figures_of(results: Results) -> dict[str, tuple[str, Callable[[Any], str]]]:
    """What is told of a design: by column, a heading and a format."""
    units = results.units
    span = _span(results, "the period")
    figures: dict[str, tuple[str, Callable[[Any], str]]] = {
        "cost": (f"Cost ({units['cost']})", amount),
        "n_stations": ("Stations", count),
        "emission": (f"Road emission ({units['emission']})", amount),
        "reduction_pct": (BENEFIT_LABELS["reduction_pct"], percent),
        "transit_trips": ("Transit trips", count),
        "park_and_ride_trips": ("Of them, by park and ride", count),
        "riders_from_cars": ("New lines' riders who left a car", count),
        "riders_from_lines": ("New lines' riders who left another line", count),
        "riders_from_buses": ("Of those, who left a bus", count),
        "car_trips_removed": ("Car trips removed", count),
        "vehicle_km_removed": ("Vehicle-km removed", count),
        "time_saved_min": ("Travel time saved (hours)", lambda minutes: count(minutes / 60)),
        "access_pct": ("Trips with access to transit (%)", percent),
        "cost_per_tonne": (f"Cost for each tonne saved in {span} ({units['cost']})", amount),
    }
    if results.settings.appraisal.is_given:
        figures |= APPRAISED
    for objective in results.objectives:
        figures.setdefault(objective.column, (objective.label, benefit_format(objective)))
    if not (results.existing and "riders_from_lines" in results.front):
        del figures["riders_from_cars"], figures["riders_from_lines"]
    if not results.bus_sections:
        del figures["riders_from_buses"]
    if not results.settings.access.drive_radius_km:
        del figures["park_and_ride_trips"]
    return figures


def _built(results: Results, design: Design) -> str:
    n_stations = len(stations_of(design))
    n_new = len(stations_of(design) - stations_of(results.existing))
    stations = f"{n_stations} stations" + f" ({n_new} of them new)" * (n_new < n_stations)
    if len(design) > 1:
        return f"{len(design)} lines with {stations} in all"
    if is_circular(design[0]):
        return f"a circular line of {stations}"
    start, end = (
        f"{name} (node {node})" if (name := results.names[node]) else f"node {node}"
        for node in (design[0][0], design[0][-1])
    )
    return f"a line of {stations}, from {start} to {end},"


def _offer(results: Results, pick: Highlight) -> str:
    design, unit = results.front.iloc[pick.row], results.units["cost"]
    cut = design["reduction_pct"]
    new_trips = design["transit_trips"] - results.baseline["transit_trips"][0]
    what = (
        f"{_built(results, results.designs[pick.row])} for {amount(design['cost'])} {unit}"
        f"{capacity_note(design)}. That "
        f"{'cuts' if cut >= 0 else 'raises'} road {results.settings.emission.pollutant} by "
        f"{percent(abs(cut))}%, and moves {count(new_trips)} trips to transit."
    )
    if design.get("riders_from_lines", 0) >= 0.5:
        what += f" Another {count(design['riders_from_lines'])} of its riders leave other lines"
        what += (
            f", {count(design['riders_from_buses'])} of them buses" * bool(results.bus_sections)
            + "."
        )
    for objective in results.objectives:
        if objective.name not in ("emission", "riders"):
            gain = with_unit(design[objective.column], objective)
            what += f" {objective.aim[0].upper()}{objective.aim[1:]} is {gain}."
    if pick.budget is not None:
        return f"A {pick.name} budget, up to {pick.budget:,.15g}, buys {what}"
    if pick.name == "knee":
        return f"The knee of the front, past which more money buys less, is {what}"
    return (
        "The front has no knee: there is no cost at which returns fall off sharply. The best "
        f"value, which buys most for its cost, is {what}"
    )


def no_design(results: Results) -> str:
    """Why the front is empty."""
    aims = " or ".join(objective.aim for objective in results.objectives)
    if most_load_pct := results.settings.constraints.max_peak_load_pct:
        return (
            f"No design that was tried both keeps its peak load within {most_load_pct:g}%, as "
            f"constraints.max_peak_load_pct asks, and beats building nothing in {aims}."
        )
    return f"No design that was tried beats building nothing in {aims}."


def summary(results: Results) -> str:
    """The answer in a few lines, for the end of a run."""
    heading = f"{results.name}: the front has {len(results.front)} designs."
    if results.front.empty:
        heading = f"{results.name}: no design that was tried does better than building nothing."
        if results.settings.constraints.max_peak_load_pct:
            heading = f"{results.name}: n{no_design(results)[1:]}"
    offers = [_offer(results, pick) for pick in results.highlights if pick.budget is not None]
    return "\n  ".join(filter(None, [heading, *offers, proved(results)])) + "\n"


def _aims(results: Results) -> str:
    aims = [objective.aim for objective in results.objectives]
    if len(aims) == 1:
        return f"The search judged designs by their cost and {aims[0]}."
    text = f"The search judged designs by their cost, {aims[0]} and {aims[1]}."
    if leading_benefit(results.points(results.front)):
        return (
            f"{text} No design gains on the first, so the budgets follow {aims[1]}. The charts "
            f"still show {aims[0]}."
        )
    return (
        f"{text} The budgets and the charts follow {aims[0]}, so a design below the front's steps "
        f"is there for {aims[1]}."
    )


def _design_picture(results: Results, changes: Changes, pick: Highlight) -> Picture:
    if pick.budget is not None:
        name, what = pick.name, f"For a {pick.name} budget"
    else:  # the file keeps its name, whether or not there is a knee
        name = "knee"
        what = "At the knee" if pick.name == name else "The best value, as the front has no knee"
    figure = design_map(results, changes, pick.row)
    if name != pick.name:
        figure.axes[0].set_title(what, loc="left", size=10)
    lines = (
        " > ".join(results.names[node] or str(node) for node in line)
        for line in results.designs[pick.row]
    )
    caption = f"{what}: {' | '.join(lines)}{capacity_note(results.front.iloc[pick.row])}."
    return Picture(f"design_{name}", figure, caption, True, f"design {pick.name}")


def answer(results: Results, changes: Changes) -> Iterator[Block]:
    baseline, network = results.baseline.iloc[0], results.network
    periods = _span(results, "the study period")
    yield Heading("The answer")
    if synthetic := network.facts.get("synthetic"):
        yield Paragraph(
            f"Demand is synthetic. It was not observed, but made by a gravity model from "
            f"{count(synthetic['people'])} people"
            + f" and {count(synthetic['jobs'])} jobs"
            * bool(synthetic["jobs"])
            + ", with no trips from beyond the map. Read the figures as a comparison of lines, not "
            "a forecast."
        )
    zones = results.zones[results.zones["line"] == ""]
    n_trips = zones["trips"].sum() if len(zones) else network.weighted_trips.sum()
    yield Paragraph(
        f"With no new line, {count(n_trips)} trips in {periods} put "
        f"{amount(baseline['emission'])} {results.units['emission']} on the roads."
        + f" The existing lines carry {count(baseline['transit_trips'])} of the trips."
        * bool(results.existing)
    )
    yield from map(Paragraph, baseline_warnings(results.settings, network, results.baseline_links))
    yield from map(Paragraph, results.mode_fit.facts.get("warnings", ()))
    if results.settings.search.objectives != ["emission"]:
        yield Paragraph(_aims(results))
    if not (emits := baseline["emission"] > 0):
        yield Paragraph(
            f"These cars emit no {results.settings.emission.pollutant} on the road, so no line can "
            "cut it. Judge lines by riders or travel_time, in search.objectives."
        )
    if results.front.empty and results.settings.constraints.max_peak_load_pct:
        yield Paragraph(f"{no_design(results)} Try a higher limit, or larger or more trains.")
        return
    if results.front.empty and not results.settings.search.is_evolutionary:
        advice = "Try a larger budget, or read what was tried under the section on trust."
        yield Paragraph(f"{no_design(results)} {advice}")
        return
    if results.front.empty:
        yield Paragraph(
            "No design that the search tried does better than building nothing. A line that "
            "serves no trips changes nothing: look at the candidate stations and the access "
            "radii. "
            + " ".join(
                each.setback for each in results.objectives if each.name != "emission" or emits
            )
        )
        return
    yield Bullets([_offer(results, pick) for pick in results.highlights])
    picks = results.front.iloc[[pick.row for pick in results.highlights]]
    rows = [
        [label, *map(shown, picks[column])]
        for column, (label, shown) in figures_of(results).items()
    ]
    yield Grid(["", *(pick.name.capitalize() for pick in results.highlights)], rows)
    if (picks["time_saved_min"] < 0).any():
        yield Paragraph(
            "Time saved is negative where riders lose more minutes than drivers gain: in this "
            "model, some people choose transit even when it is slower."
            + " The travellers' benefit counts what that choice is worth to them."
            * results.settings.appraisal.is_given
        )
    if not results.mode_fit.standard_errors:
        yield Paragraph(
            "The mode choice was not calibrated in this study, so read these figures "
            "with the section on trust."
        )
    yield Heading("The front and the map")
    yield Paragraph(
        f"{front_holds(results)} {proved(results)} ".replace("  ", " ")
        + SCHEMATIC_NOTE * results.plane.is_schematic
    )
    yield Explorer()
    yield Picture(
        "front", front_chart(results), "The front, above the designs that were tried.", True
    )
    for pick in results.highlights:
        yield _design_picture(results, changes, pick)


def _stations(design: Design) -> set[Part]:
    return {(station,) for station in stations_of(design)}


def _sections(design: Design) -> set[Part]:
    return {section for line in design for section in sections_of(line)}


def _shares(
    designs: Sequence[Design], parts_of: Callable[[Design], Iterable[Part]]
) -> dict[Part, float]:
    """Of the designs that have each part, the commonest first."""
    counts = Counter(part for design in designs for part in parts_of(design))
    return {
        part: counts[part] / len(designs) for part in sorted(counts, key=lambda p: (-counts[p], p))
    }


def safe_investments(results: Results) -> Iterator[Block]:
    if results.front.empty or not results.settings.search.is_evolutionary:
        return
    yield Heading("Safe first investments")
    yield Paragraph(
        "Each seed is an independent run of the search. A station or a section that recurs along "
        "the front, and on every seed's own front, is the safest to build before the final budget "
        "is known."
    )
    shares = [_shares(results.designs, parts_of) for parts_of in (_stations, _sections)]
    yield Picture(
        "recurrence",
        recurrence_map(results, *shares),
        "How often each station and section recurs along the front.",
    )
    seed_fronts = [
        list(map(parse_design, t["line"][t["on_front"]])) for t in results.seeds.values()
    ]
    for noun, parts_of, share in zip(
        ("Station", "Section"), (_stations, _sections), shares, strict=True
    ):
        by_seed = [_shares(designs, parts_of) for designs in seed_fronts]
        new = [part for part in share if part not in parts_of(results.existing)]
        rows = [
            [
                " – ".join(map(results.station_label, part)),
                f"{100 * share[part]:.1f}",
                f"{100 * min(each.get(part, 0) for each in by_seed):.1f}",
                amount(results.front["cost"][[part in parts_of(d) for d in results.designs]].min()),
            ]
            for part in new[:MOST_RECURRING]
        ]
        first = f"First built at cost ({results.units['cost']})"
        yield Grid(
            [noun, "Share of the front (%)", "Least share on any seed's front (%)", first], rows
        )


def all_designs(results: Results) -> Iterator[Block]:
    if results.front.empty:
        return
    figures = figures_of(results)
    benefits = dict.fromkeys(["reduction_pct", *point_columns(results.settings)[1:]])
    columns = ("cost", "emission", *benefits, "n_stations", "transit_trips")
    columns += ("net_co2_t", "benefit_cost_ratio", "peak_load_pct") * ("peak_load_pct" in figures)
    columns = tuple(dict.fromkeys(columns))
    rows = [
        [str(number), *(figures[column][1](design[column]) for column in columns), design["line"]]
        for number, design in enumerate(results.front.to_dict("records"), 1)
    ]
    yield Heading("Every design on the front")
    headings = ["No.", *(figures[column][0] for column in columns), "Line"]
    yield Grid(headings, rows, [len(columns) + 1], f"The {len(rows)} designs, as in front.csv")
