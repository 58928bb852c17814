"""Hashes of the code that a module depends on, which keep caches and results from going stale."""

import hashlib
import re
from functools import cache
from pathlib import Path

from rtnd.locations import PACKAGE

IMPORT = re.compile(r"^\s*from (rtnd[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
DATA_SUFFIXES = {".csv", ".j2", ".js", ".css"}


def _file_of(module: str) -> Path | None:
    stem = PACKAGE.parent.joinpath(*module.split("."))
    return next((f for f in (stem.with_suffix(".py"), stem / "__init__.py") if f.is_file()), None)


@cache
def _imported_by(file: Path) -> list[Path]:
    modules = []
    for package, names in IMPORT.findall(file.read_text(encoding="utf-8")):
        modules += [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    # The package's own __init__ only offers the public names, and computes nothing.
    return [found for module in modules if module != "rtnd" and (found := _file_of(module))]


def source_files(module: str) -> list[Path]:
    """The module, all that it imports from rtnd, and the data files of those packages."""
    first = _file_of(module)
    if first is None:
        raise ModuleNotFoundError(module)
    found, pending = {first}, [first]
    while pending:
        new = set(_imported_by(pending.pop())) - found
        found |= new
        pending += new
    for folder in {file.parent for file in found} - {PACKAGE}:
        found |= {file for file in folder.rglob("*") if file.suffix in DATA_SUFFIXES}
    return sorted(found)


@cache
def source_hash(module: str) -> str:
    digest = hashlib.sha256()
    for file in source_files(module):
        digest.update(file.relative_to(PACKAGE).as_posix().encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()[:16]


def file_hash(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
