"""The static charts."""

from itertools import product

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rtnd.calibration.emission import curve_of
from rtnd.emission.curve import factors_g_per_km
from rtnd.report.canvas import chart
from rtnd.report.results import Results
from rtnd.report.style import BENEFIT_LABELS, BLUE, GREEN, GREY, INK, ORANGE, RED, SERIES
from rtnd.search.front import best_benefit
from rtnd.support.arrays import Floats

MOST_NAMED_SEEDS = 8
MOST_DRAWN_SEEDS = 50


def _cost_label(results: Results) -> str:
    return f"Construction cost ({results.units['cost']})"


def _staircase(
    axes: Axes, points: Floats, colour: str, label: str | None = None, style: str = "-"
) -> None:
    """The best benefit that each budget buys."""
    budgets = np.append(0, np.sort(points[:, 0]))
    axes.step(
        budgets,
        best_benefit(points, budgets),
        style,
        where="post",
        color=colour,
        lw=1.3,
        label=label,
    )


def front_chart(results: Results) -> Figure:
    front, benefit = results.front, results.benefit
    figure, axes = chart(_cost_label(results), BENEFIT_LABELS[benefit], (6.8, 4.4))
    for seed, solved in list(results.seeds.items())[:1]:
        is_seeded = results.settings.search.is_evolutionary
        label = f"solved by seed {seed}" if is_seeded else "solved"
        axes.scatter(solved["cost"], solved[benefit], s=4, c=GREY, lw=0, label=label)
        if is_seeded:
            x, y = solved.loc[solved["generation"] == 0, ["cost", benefit]].to_numpy().T
            axes.scatter(x, y, s=18, fc="none", ec="#777777", label="its first population")
    if proved_cost := front.attrs.get("proof", {}).get("cost"):
        axes.axvspan(0, proved_cost, color=GREEN, alpha=0.08, lw=0, label="proved")
    if len(results.published):
        published = results.published
        axes.scatter(
            published["cost"],
            published[benefit],
            s=22,
            c=ORANGE,
            marker="s",
            lw=0,
            label="published lines, in this model",
        )
    _staircase(axes, results.points(front), BLUE)
    axes.scatter(front["cost"], front[benefit], s=14, c=BLUE, lw=0, zorder=4, label="the front")
    if "peak_load_pct" in front and (full := front[front["peak_load_pct"] > 100]).size:
        axes.scatter(
            full["cost"], full[benefit], 30, RED, marker="x", lw=1, zorder=4, label="over capacity"
        )
    for row in dict.fromkeys(pick.row for pick in results.highlights):
        place = front["cost"][row], front[benefit][row]
        names = ", ".join(pick.name for pick in results.highlights if pick.row == row)
        axes.scatter(*place, s=70, fc="none", ec=INK, zorder=5)
        is_below = names == results.highlights[-1].name or place[0] < 0.2 * front["cost"].max()
        offset, side = ((8, -14), "left") if is_below else ((-6, 6), "right")
        axes.annotate(names, place, offset, textcoords="offset points", ha=side, size=9)
    if results.highlights[-1].name != "knee":
        axes.set_title("This front has no knee", loc="left", size=10)
    axes.set_xlim(left=0)
    axes.margins(y=0.08)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def means_chart(results: Results, column: str) -> Figure:
    """The population's mean cost, emission or other benefit in each generation."""
    means = results.generations
    if column == "cost":
        label, values = f"Mean cost ({results.units['cost']})", means["cost"]
    elif column == "reduction_pct":
        label = f"Mean emission ({results.units['emission']})"
        values = results.baseline["emission"][0] * (1 - means[column] / 100)
    else:
        label, values = f"Mean: {BENEFIT_LABELS[column].lower()}", means[column]
    figure, axes = chart("Generation", label, (6.4, 3.0))
    sns.lineplot(
        x=means["generation"].to_numpy(),
        y=values.to_numpy(),
        errorbar=("pi", 100),
        color=BLUE,
        ax=axes,
    )
    axes.yaxis.set_major_formatter("{x:,.7g}" if values.max() < 1e6 else "{x:,.0f}")
    return figure


def seeds_chart(results: Results) -> Figure:
    figure, axes = chart("Equilibrium solves", "Hypervolume (% of the merged front's)")
    whole = results.merged_hypervolume or 1.0
    least = 100.0
    for at, (seed, solved) in enumerate(list(results.seeds.items())[:MOST_DRAWN_SEEDS]):
        ends = np.unique(np.linspace(1, len(solved), 80).astype(int))
        shares = [100 * results.hypervolume(solved[:end]) / whole for end in ends]
        colour, style = SERIES[at % len(SERIES)], "--" if at >= len(SERIES) else "-"
        axes.plot(
            solved["solve_number"].to_numpy()[ends - 1],
            shares,
            style,
            color=colour,
            lw=1.2,
            label=f"seed {seed}",
        )
        least = min(least, shares[len(shares) // 8])
    axes.set_ylim(min(least, 98) - 1, 100.5)
    if len(results.seeds) <= MOST_NAMED_SEEDS:
        axes.legend(ncols=2, loc="lower right")
    return figure


def scenarios_chart(results: Results) -> Figure:
    figure, axes = chart(_cost_label(results), BENEFIT_LABELS[results.benefit])
    _staircase(axes, results.points(results.front), INK, "as assumed")
    styles = product((BLUE, RED, GREEN), ("--", "-"))  # the scenarios come in pairs
    for (name, table), (colour, style) in zip(
        results.scenarios.groupby("scenario", sort=False), styles, strict=False
    ):
        _staircase(axes, results.points(table), colour, str(name), style)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return figure


def curve_chart(results: Results) -> Figure:
    curve = curve_of(results.settings.emission, results.emission_fit)
    points = results.emission_fit.residuals
    figure, axes = chart(
        "Speed (km/h)", f"{results.settings.emission.pollutant} of one car (g/km)", (6.4, 3.2)
    )
    speeds_kmh = np.linspace(curve.least_kmh.min(), curve.most_kmh.max(), 300)
    axes.plot(speeds_kmh, factors_g_per_km(curve, speeds_kmh), color=BLUE, label="curve")
    if len(points):
        axes.scatter(points["speed_kmh"], points["observed"], c=ORANGE, zorder=3, label="observed")
        axes.legend()
    axes.set(xlim=(0, None), ylim=(0, None))
    return figure


def speeds_chart(results: Results) -> Figure:
    network, links = results.network, results.baseline_links
    is_road = ~network.is_connector & (network.length_km > 0)
    by_period = links["flow"].to_numpy().reshape(len(network.period_weight), -1)
    vehicle_km = (by_period * network.period_weight[:, None] * network.length_km)[:, is_road]
    loaded_kmh = links["speed_kmh"].to_numpy().reshape(by_period.shape)[:, is_road]
    free_kmh = np.broadcast_to(network.free_flow_speed_kmh, loaded_kmh.shape)
    figure, axes = chart(
        "Speed (km/h); the last bar holds all that is faster", "Share of vehicle-km (%)", (6.4, 3.2)
    )
    for speeds_kmh, colour, label in (
        (free_kmh, ORANGE, "free flow"),
        (loaded_kmh, BLUE, "baseline"),
    ):
        shares = 100 * vehicle_km.ravel() / (vehicle_km.sum() or 1.0)
        bins = list(range(0, 151, 5))
        axes.hist(
            np.minimum(speeds_kmh.ravel() + 1e-6, 149),
            bins,
            weights=shares,
            color=colour,
            alpha=0.6,
            label=label,
        )
    axes.legend()
    return figure


def agreement_chart(
    x: "pd.Series[float]", y: "pd.Series[float]", x_label: str, y_label: str
) -> Figure:
    figure, axes = chart(x_label, y_label, (4.8, 4.2))
    sns.scatterplot(x=x.to_numpy(), y=y.to_numpy(), color=BLUE, ax=axes, zorder=3)
    axes.axline((x.min(), x.min()), slope=1, color="#777777", lw=1, label="equal")
    axes.legend()
    return figure
