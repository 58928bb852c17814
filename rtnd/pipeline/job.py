"""What a stage is told, and the stored results of the stages before it."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from rtnd.columns import units_of
from rtnd.store import read_table, write_table
from rtnd.study.settings import Settings

BAD_INPUT_NOTE = "logs/bad_input.txt"


@dataclass
class Job:
    name: str
    folder: Path
    given: dict[str, Any]  # the stage's own settings, as plain data
    fingerprint: str
    threads: int = 1
    seed: int = 0
    checksums: list[list[str]] = field(default_factory=list)

    @cached_property
    def settings(self) -> Settings:
        return Settings.model_validate(self.given)

    def read(self, table: str) -> pd.DataFrame:
        return read_table(self.folder / f"{table}.parquet")

    def write(self, table: str, rows: pd.DataFrame, **facts: Any) -> None:
        write_table(self.folder / f"{table}.parquet", rows, units_of(self.settings), **facts)
