"""Running one rule's work, with a log, and with errors that users can read."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from time import monotonic
from typing import Any

from rtnd.errors import InputError, RtndError
from rtnd.pipeline.job import BAD_INPUT_NOTE, Job
from rtnd.pipeline.locking import end_with_runner
from rtnd.progress import log
from rtnd.study.loading import located


@contextmanager
def logged(log_file: str, label: str) -> Iterator[None]:
    end_with_runner()
    terminal, file = logging.StreamHandler(), logging.FileHandler(log_file, "w", encoding="utf-8")
    terminal.setLevel(logging.INFO)
    terminal.setFormatter(
        logging.Formatter("{label}: {message}", style="{", defaults={"label": label})
    )
    file.setFormatter(logging.Formatter("{asctime} {message}", style="{"))
    log.handlers, log.propagate, start = [terminal, file], False, monotonic()
    log.setLevel(logging.DEBUG)
    try:
        yield
    except (RtndError, OSError) as error:
        log.error(f"Error: {error}")
        sys.exit(getattr(error, "exit_status", 1))
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        log.exception("rtnd failed")
        sys.exit(1)
    log.debug(f"Done in {monotonic() - start:.1f} s.")


def run_stage(snakemake: Any) -> None:
    """Run the stage that has the rule's name."""
    told, name = snakemake.params.job, snakemake.wildcards.study
    job = Job(
        name=name,
        folder=Path(snakemake.input.stamp).parents[1],
        given=told["settings"],
        fingerprint=told["fingerprint"],
        threads=snakemake.threads,
        seed=int(snakemake.wildcards.get("seed", 0)),
        checksums=told.get("checksums", []),
    )
    with logged(snakemake.log[0], f"{name} {Path(snakemake.log[0]).stem.replace('_', ' ')}"):
        try:
            with located(Path(snakemake.config["study_files"][name])):
                import_module(f"rtnd.pipeline.{snakemake.rule}").run(job)
        except InputError as error:
            with suppress(OSError):
                (job.folder / BAD_INPUT_NOTE).write_text(str(error), encoding="utf-8")
            raise
