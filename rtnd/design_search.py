"""The search joined to a city, for one seed."""

from collections.abc import Iterator

from rtnd.evaluation.evaluator import Evaluator
from rtnd.evaluation.objectives import CityObjectives
from rtnd.progress import Progress
from rtnd.search.feasibility import checked_space
from rtnd.search.ledger import Ledger
from rtnd.search.nsga2 import search


def search_city(evaluator: Evaluator, ledger: Ledger) -> Iterator[Ledger]:
    """Go on from the ledger to the end. It is yielded whenever it is fit to be saved."""
    city, progress = evaluator.city, Progress()
    space, settings = checked_space(city.settings, city.network, city.layout), city.settings.search
    for _ in search(space, CityObjectives(evaluator), settings, ledger):
        generation = f"generation {ledger.generation - 1} of {settings.generations}"
        progress.tell(
            f"{'local search' if ledger.explored else generation}, {ledger.n_solves:,} solves, "
            f"{len(ledger.archive):,} designs on the front"
        )
        yield ledger
