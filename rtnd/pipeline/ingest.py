"""The user's network files, to Parquet."""

from rtnd.network.assembly import read_network
from rtnd.network.tables import write_network
from rtnd.pipeline.job import Job
from rtnd.progress import log


def run(job: Job) -> None:
    network = read_network(job.settings)
    for warning in network.warnings:
        log.warning(f"Warning: {warning}")
    write_network(network, job.folder / "network")
