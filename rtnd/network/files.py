"""Which files a study's network is in."""

from pathlib import Path
from typing import NamedTuple

from rtnd.errors import InputError, SettingError, some
from rtnd.network import public
from rtnd.network.kinds import (
    LAYER_SUFFIXES,
    TEXT_SUFFIXES,
    Kind,
    kind_by_content,
    kind_by_name,
    suffix_of,
    words_in_name,
)
from rtnd.study.settings import NetworkSettings, Settings


class NetworkFiles(NamedTuple):
    net: Path
    trips: tuple[Path, ...]  # by period
    nodes: Path | None


def scan(folder: Path) -> dict[Kind, list[Path]]:
    """The folder's files of each kind, the likeliest first. Names decide where content cannot."""
    if not folder.is_dir():
        raise InputError("not a folder", "Name the folder that holds the net and trips", folder)
    readable = TEXT_SUFFIXES | LAYER_SUFFIXES | {".omx"}
    content = {
        file: kind_by_content(file)
        for file in sorted(folder.iterdir())
        if file.is_file() and file.name[0] not in ".~" and suffix_of(file) in readable
    }
    crossed = [f for f in content if {content[f], kind_by_name(f)} == {"net", "trips"}]
    if len({content[file] for file in crossed}) == 2:
        problem = f"the net and trips files are swapped: this one holds the {content[crossed[0]]}"
        raise InputError(
            problem, f"Exchange the names of {some(f.name for f in crossed)}", crossed[0], 1
        )
    found: dict[Kind, list[Path]] = {}
    for kind in ("net", "trips", "nodes"):
        sure = [file for file in content if content[file] == kind]
        named = [
            file
            for file in content
            if kind_by_name(file) == kind
            and content[file] in (kind, "square", None)
            and not words_in_name(file) & {"readme", "notes", "flow", "cost", "time"}
        ]
        matrices = [file for file in named if content[file] == "square" and kind == "trips"]
        found[kind] = sorted(sure + matrices, key=lambda file: file not in named) or named
    found["trips"] = found["trips"] or [
        file
        for file in content
        if content[file] == "square"
        and suffix_of(file) in (".csv", ".tsv")
        and not words_in_name(file) & {"cost", "costs", "time", "times", "flow", "flows"}
    ]
    return found


def _offered(network: NetworkSettings) -> dict[Kind, list[Path]]:
    if network.public:
        return {kind: [file] for kind, file in public.local_files(network.public).items()}
    return scan(network.folder) if network.folder else {}


def find_files(settings: Settings) -> NetworkFiles:
    network = settings.network
    offered = _offered(network)
    own = {period.trips.resolve() for period in settings.periods if period.trips}
    trips = offered.get("trips", [])
    offered["trips"] = [file for file in trips if file.resolve() not in own] or trips

    def optional(kind: Kind) -> Path | None:
        named: Path | None = getattr(network, kind)
        files = [named] if named else offered.get(kind, [])
        if len(files) > 1:
            problem = f"{some(file.name for file in files)} could each be the {kind} file"
            raise SettingError("network.folder", problem, f"Choose one with network.{kind}")
        return files[0] if files else None

    def required(kind: Kind) -> Path:
        if file := optional(kind):
            return file
        problem = f"no {kind} file is in {network.folder}" if network.folder else "it is missing"
        raise SettingError(f"network.{kind}", problem, f"Name the {kind} file with this setting")

    return NetworkFiles(
        required("net"),
        tuple(period.trips or required("trips") for period in settings.periods),
        optional("nodes"),
    )
