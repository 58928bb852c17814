"""The equilibrium with no new line."""

from rtnd.evaluation.results import link_table
from rtnd.evaluation.scoring import score_table
from rtnd.pipeline.job import Job
from rtnd.pipeline.stored_city import stored_evaluator


def run(job: Job) -> None:
    evaluator = stored_evaluator(job)
    job.write("baseline/links", link_table(evaluator, evaluator.baseline))
    n_candidates = len(evaluator.city.layout.candidates)
    job.write("baseline/score", score_table(evaluator, [()], "baseline"), n_candidates=n_candidates)
