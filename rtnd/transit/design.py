"""A design, in the user's node ids, and how it is written: `8 > 16 > 17 | 3 > 12`."""

import re
from collections.abc import Iterable
from itertools import pairwise

from rtnd.errors import InputError
from rtnd.reading.numbers import whole

Line = tuple[int, ...]  # a circular line repeats its first station at its end
Design = tuple[Line, ...]  # the new lines; none for the baseline


def is_circular(line: Line) -> bool:
    return line[0] == line[-1]


def stops_of(line: Line) -> Line:
    return line[:-1] if is_circular(line) else line


def stations_of(design: Design) -> set[int]:
    return {station for line in design for station in line}


def sections_of(line: Line) -> set[tuple[int, int]]:
    """Each with its lower station first."""
    return {(min(ends), max(ends)) for ends in pairwise(line)}


def check_line(line: Line) -> None:
    problem = f"the line '{format_design((line,))}'"
    if len(line) < 2 or (is_circular(line) and len(line) < 4):
        raise InputError(f"{problem} is too short", "Give two stations, or three for a circle")
    if len(set(line)) < len(stops_of(line)):
        cure = "List each once; only a circular line repeats its first station, at its end"
        raise InputError(f"{problem} repeats a station", cure)


def station_words(text: str) -> list[str]:
    return re.split(r"\s*[>,]\s*|\s+", text.strip())


def parse_design(text: str) -> Design:
    lines = []
    for part in text.split("|") if text.strip() else []:
        words = station_words(part)
        stations = [whole(word) for word in words]
        if None in stations:
            problem = f"'{words[stations.index(None)][:40]}' in '{text[:80]}' is not a node id"
            raise InputError(problem, "Write a line as 8 > 16 > 17, with | between lines")
        lines.append(tuple(station for station in stations if station is not None))
        check_line(lines[-1])
    return tuple(lines)


def format_design(design: Design) -> str:
    return " | ".join(" > ".join(map(str, line)) for line in design)


def _canonical_line(line: Line) -> Line:
    if line[0] == line[-1]:
        first = line.index(min(line))
        line = line[first:-1] + line[: first + 1]
        return line if line[1] < line[-2] else line[::-1]
    return line if line[0] < line[-1] else line[::-1]


def canonical(lines: Iterable[Line]) -> Design:
    """The one spelling of a design: trains run both ways, and lines have no order."""
    return tuple(sorted({_canonical_line(line) for line in lines}))
