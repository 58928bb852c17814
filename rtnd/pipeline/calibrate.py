"""The mode choice, as given or fitted."""

from rtnd.calibration.fit import write_fit
from rtnd.calibration.mode_choice import UNITS, calibrate_mode_choice
from rtnd.pipeline.job import Job
from rtnd.pipeline.stored_city import stored_city
from rtnd.threads import thread_pool


def run(job: Job) -> None:
    fit = calibrate_mode_choice(stored_city(job), thread_pool(job.threads))
    write_fit(fit, job.folder / "calibration", "mode_choice", UNITS)
