"""A study's jobs: their settings, their inputs, and a fingerprint of all that decides a result.

The fingerprint is part of the name of a stamp file that the stage takes as input. So a change of
settings, data or code reruns the stage whatever the files' dates are, and even if Snakemake's own
records are gone.
"""

import hashlib
import json
import os
from collections.abc import Sequence
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from rtnd.errors import InputError
from rtnd.network import public
from rtnd.network.files import NetworkFiles, find_files
from rtnd.pipeline.resources import Size, size_of
from rtnd.pipeline.stages import STAGES, lineage
from rtnd.sources import file_hash, source_hash
from rtnd.study.loading import Study, load_study, located

LIBRARIES = ("numba", "numpy", "scipy", "moocore", "pandas", "pyproj")
REPORT_LIBRARIES = ("matplotlib", "seaborn", "geopandas", "networkx", "plotly")
FILE_KEYS = {
    "calibrate_emission": ("emission.observations",),
    "check": ("transit.cost_table", "transit.time_table"),
    "calibrate": ("transit.cost_table", "transit.time_table", "mode_choice.observations"),
    "assess": ("report.published_front",),
}
_version = cache(version)


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, self._data = study, study.settings.model_dump(mode="json")
        with located(study.file):
            self.network_files: NetworkFiles = find_files(study.settings)
        self.fingerprint = cache(self._fingerprint)

    def _value(self, key: str) -> Any:
        section, _, name = key.partition(".")
        return self._data[section][name] if name else self._data[section]

    def settings(self, stage: str) -> dict[str, Any]:
        """As plain data, which Snakemake can compare."""
        given: dict[str, Any] = {}
        keys = {key for name in lineage(stage) for key in STAGES[name].settings}
        for key in sorted(keys):
            section, _, name = key.partition(".")
            if section not in keys:
                given.setdefault(section, {})[name] = self._value(key)
            elif not name:
                given[section] = self._value(key)
        return given

    def files(self, stage: str) -> list[Path]:
        """The user's files that the stage itself reads."""
        if stage == "ingest":
            net, trips, nodes = self.network_files
            return list(dict.fromkeys(file for file in (net, *trips, nodes) if file))
        return [Path(path) for key in FILE_KEYS.get(stage, ()) if (path := self._value(key))]

    @property
    def all_files(self) -> list[Path]:
        return list(dict.fromkeys(file for stage in STAGES for file in self.files(stage)))

    @cached_property
    def checksums(self) -> dict[Path, str]:
        """Of every input. A public file that is still to be fetched has its known one."""
        known = {file.name: file.sha256 for file in public.catalogue()}
        files = self.all_files
        try:
            return {file: file_hash(file) if file.exists() else known[file.name] for file in files}
        except OSError as error:
            problem = f"cannot be read ({error.strerror})"
            raise InputError(
                problem, "Check the path and its permissions", error.filename
            ) from None

    @cached_property
    def size(self) -> Size:
        return size_of(self.network_files, self.study.settings)

    def _fingerprint(self, stage: str) -> str:
        libraries = LIBRARIES + REPORT_LIBRARIES * (stage == "report")
        parts = [
            self.settings(stage),
            [self.checksums[file] for file in self.files(stage)],
            source_hash(f"rtnd.pipeline.{stage}"),
            [_version(library) for library in libraries],
            os.environ.get("NUMBA_CPU_NAME"),
            [self.fingerprint(before) for before in STAGES[stage].after],
        ]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]

    def job(self, stage: str) -> dict[str, Any]:
        """All that the stage's script is told."""
        job: dict[str, Any] = {
            "settings": self.settings(stage),
            "fingerprint": self.fingerprint(stage),
        }
        if stage == "report":
            job["checksums"] = [[file.name, digest] for file, digest in self.checksums.items()]
        return job


def plan_studies(studies: str | Sequence[str], results: Path) -> dict[str, Plan]:
    """By name. `studies` lists names or paths, or joins them with commas."""
    plans: dict[str, Plan] = {}
    for entry in studies if isinstance(studies, list | tuple) else str(studies).split(","):
        study = load_study(str(entry).strip())
        if study.name in plans or study.name == "reference":
            problem = f"its results would go to {results / study.name}, which is taken"
            raise InputError(problem, "Rename the study file", study.file)
        if set(study.name) & set('{}"$`\\'):
            problem = "Snakemake cannot take braces, quotes, dollars or backslashes in a name"
            raise InputError(problem, "Rename the study file", study.file)
        plans[study.name] = Plan(study)
    return plans
