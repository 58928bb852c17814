"""The front of several seeds' designs, each solved again to the final gap."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rtnd.evaluation.evaluator import Evaluator
from rtnd.evaluation.scoring import score_table
from rtnd.search.exact.proof import Part, proof_cost
from rtnd.search.front import on_front, thinned
from rtnd.search.highlights import contenders, highlights
from rtnd.study.columns import point_columns
from rtnd.study.settings import Settings
from rtnd.support.arrays import Floats
from rtnd.transit.design import Design


def _proof_facts(settings: Settings, parts: Sequence[Part]) -> dict[str, Any]:
    """For a front's metadata. The proof's cost is None if it covers every line."""
    if not parts:
        return {}
    cost = proof_cost(settings.search, settings.constraints.budget)
    facts = {
        "cost": cost if np.isfinite(cost) else None,
        "n_lines": sum(part.n_lines for part in parts),
        "tolerance": np.max([part.error for part in parts], axis=0).tolist(),
    }
    return {"proof": facts}


def _budgets_answers(points: Floats, settings: Settings) -> list[int]:
    """The row of each budget's best design, and the cheapest, from which budgets are reckoned."""
    rows = on_front(points)
    front = points[rows]
    picks = [pick.row for pick in highlights(front, settings.constraints.budget) if pick.budget]
    picks += [row for budget in settings.report.budgets for row in contenders(front, budget, 1)]
    return list(map(int, (*rows[:1], *rows[picks])))


def merged_front(
    evaluator: Evaluator, found: Mapping[Design, Sequence[float]], parts: Sequence[Part] = ()
) -> pd.DataFrame:
    """The scores of the designs that no other beats, by rising cost.

    `found` holds the seeds' fronts, with the points that the search gave them. `parts` are a
    proof's. Thinning keeps their designs, and the best for each of the report's budgets. If it
    leaves any design out, the metadata's `n_before_thinning` says how many the front had.
    """
    proved = {design: point for part in parts for design, point in part.front.items()}
    if best := sorted(proved):
        best = [best[row] for row in on_front(np.array([proved[design] for design in best]))]
    found = {**found, **{design: proved[design] for design in best}}
    designs, settings = sorted(found), evaluator.city.settings
    facts = _proof_facts(settings, parts)
    if (size := settings.search.front_size) and len(designs) > size:
        searched = np.array([found[design] for design in designs])
        whole = {designs[row] for row in on_front(searched)}
        rows = thinned(searched, size, _budgets_answers(searched, settings))
        designs = sorted({*best, *(designs[row] for row in rows)})
        if not whole.issubset(designs):
            facts["n_before_thinning"] = len(whole)
    scores = score_table(evaluator, designs, "solving to the final gap")
    if most_load_pct := settings.constraints.max_peak_load_pct:
        scores = scores[scores["peak_load_pct"] <= most_load_pct]
    points = scores[point_columns(settings)].to_numpy()
    front = scores.iloc[on_front(points)].reset_index(drop=True)
    front.attrs.update(facts.items())
    return front
