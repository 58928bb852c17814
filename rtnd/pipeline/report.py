"""The report's pages, figures and map layers."""

from rtnd.pipeline.job import Job
from rtnd.report.results import load_results
from rtnd.report.writing import write_report


def run(job: Job) -> None:
    write_report(load_results(job.name, job.folder, job.settings, job.checksums), job.folder)
