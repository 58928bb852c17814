"""What the exact methods add to a report: a proof, a programme's bounds, or the paths tried."""

from collections.abc import Iterator

import numpy as np

from rtnd.report.blocks import Block, Grid, Heading, Paragraph
from rtnd.report.results import Results
from rtnd.report.style import BENEFIT_LABELS, amount, capacity_mark, count, percent
from rtnd.search.front import best_benefit, margins


def front_holds(results: Results) -> str:
    """A sentence on the front's designs, and another on what any thinning cost."""
    best = "designs for which the search found nothing both cheaper and better."
    if not results.n_before_thinning:
        return f"The front holds the {len(results.front)} {best}"
    whole = results.merged_hypervolume
    lost_pct = 100 * (1 - results.hypervolume(results.front) / whole) if whole else 0.0
    return (
        f"The front holds {len(results.front)} of the {results.n_before_thinning} {best} "
        f"The setting search.front_size left out the rest, and with them {lost_pct:.2f}% of the "
        "hypervolume, but kept any proved design and the best for each budget shown."
    )


def proved(results: Results) -> str:
    """A sentence, if any of the front is."""
    if not (proof := results.front.attrs.get("proof")):
        return ""
    extent = "at any cost"
    if proof["cost"]:
        extent = f"up to cost {proof['cost']:,.15g} ({results.units['cost']})"
    return (
        f"The front is proved optimal {extent}: all {proof['n_lines']:,} lines that meet the "
        "constraints were solved."
    )


def _seeds_against_proof(results: Results) -> str:
    proof = results.front.attrs["proof"]
    is_proved = results.front["cost"] <= (proof["cost"] or np.inf)
    points = results.points(results.front[is_proved]).copy()
    if not (results.seeds and len(points) and results.settings.search.is_evolutionary):
        return ""
    points[:, 1:] -= 2 * np.array(proof["tolerance"]) + 1e-9
    missed = [(margins(points, results.points(t)) > 0).sum() for t in results.seeds.values()]
    if not any(missed):
        return f" Every seed of the search found all {len(points)} proved designs, or their equals."
    return (
        f" {np.count_nonzero(missed)} of the search's {len(missed)} seeds missed some of the "
        f"{len(points)} proved designs, and the worst missed {max(missed)}."
    )


def proof(results: Results) -> Iterator[Block]:
    if not (said := proved(results)):
        return
    given, tolerances = results.settings.equilibrium, results.front.attrs["proof"]["tolerance"]
    moves = " and ".join(
        f"{each.aim} by up to {tolerance:.2g} {each.unit.replace('%', 'percentage points')}"
        for each, tolerance in zip(results.objectives, tolerances, strict=True)
    )
    method = (
        f"Their relative gap was {given.search_gap:g}, and those near the front were solved "
        f"again to {given.final_gap:g}. That moved {moves}, which is the proof's tolerance."
    )
    if given.search_gap <= given.final_gap:
        method = f"Their relative gap was {given.search_gap:g}, which is the proof's tolerance."
    if results.settings.search.objectives == ["coverage"]:
        method = "Coverage needs no equilibrium but the baseline's, so the tolerance is rounding."
    yield Heading("The proof", 3)
    yield Paragraph(
        f"{said} {method} It holds for this model and these candidate stations."
        + _seeds_against_proof(results)
    )


def programme(results: Results) -> Iterator[Block]:
    if results.bounds.empty:
        return
    table, rows = results.bounds, []
    cuts = results.front[["cost", "reduction_pct"]].to_numpy(float)
    has_rivals = "proof" in results.front.attrs and results.benefit == "reduction_pct"
    for each in table.to_dict("records"):
        gap_pct = 100 * (1 - each["coverage_pct"] / each["bound_pct"]) if each["bound_pct"] else 0
        rows.append(
            [
                *map(amount, (each["budget"], each["cost"])),
                *map(percent, (each["coverage_pct"], each["bound_pct"])),
                "proved" if each["is_proved"] else percent(gap_pct),
                percent(each["reduction_pct"]),
                *([percent(best_benefit(cuts, np.array([each["budget"]]))[0])] * has_rivals),
                (each["line"] or "none") + capacity_mark(each),
            ]
        )
    yield Heading("The lines of greatest coverage", 3)
    yield Paragraph(
        "A trip is covered if transit takes no longer than the car did with no new line. HiGHS "
        f"proved the best line for {table['is_proved'].sum()} of the {len(table)} budgets."
        + f" For the rest, its {results.settings.search.time_limit_s:g} seconds ran out."
        * (not table["is_proved"].all())
        + " No line covers more than the bound. Each was then scored by the equilibrium. Coverage "
        "takes no account of emission."
        + " With emission as the objective, search.proof_budget shows what that loses."
        * (not has_rivals)
    )
    headings = ["Budget", "Cost", "Coverage (%)", "Bound (%)", "Gap (%)"]
    headings += [BENEFIT_LABELS["reduction_pct"], *["The front's best cut (%)"] * has_rivals]
    yield Grid([*headings, "Line"], rows, (len(headings),))


def paths(results: Results) -> Iterator[Block]:
    if results.settings.search.algorithm != "k_shortest":
        return
    (solved,), termini = results.seeds.values(), results.settings.constraints.termini
    yield Heading("The lines that were tried", 3)
    yield Paragraph(
        f"At most {count(results.settings.search.paths)} of the cheapest lines between "
        f"{' and '.join(map(results.station_label, termini))} were listed, by search.paths. Of "
        f"those that meet the constraints, {count(len(solved))} were solved. The dearest costs "
        f"{amount(solved['cost'].max())} {results.units['cost']}, and the front tells nothing of "
        "dearer lines."
    )
