"""The emission curve, checked or fitted."""

from rtnd.calibration.emission import UNITS, calibrate_emission
from rtnd.calibration.fit import write_fit
from rtnd.pipeline.job import Job
from rtnd.study.settings import EmissionSettings


def run(job: Job) -> None:
    fit = calibrate_emission(EmissionSettings.model_validate(job.given["emission"]))
    write_fit(fit, job.folder / "calibration", "emission", UNITS)
