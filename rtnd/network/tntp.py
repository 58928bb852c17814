"""The TNTP text format, into tables of text."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from rtnd.errors import InputError, some
from rtnd.limits import MOST_LINKS, MOST_NODES, MOST_ZONES
from rtnd.network.kinds import LINK_COLUMNS, NODE_COLUMNS
from rtnd.reading.numbers import plain, whole
from rtnd.reading.sheet import Names, Row, positions_in
from rtnd.reading.table import Table

TAG = re.compile(r"\s*<([^>]*)>(.*)")
ORIGIN = re.compile(r"origin\s*([^\s;:]*)[\s;]*(.*)", re.IGNORECASE)
ENTRY = re.compile(r"\s*([^\s:;]+)\s*:\s*([^\s:;]+)[\s;]*")
LIMITS = {
    "NUMBER OF LINKS": MOST_LINKS,
    "NUMBER OF NODES": MOST_NODES,
    "NUMBER OF ZONES": MOST_ZONES,
}
TOLL_POSITION = 8


@dataclass
class Document:
    file: Path
    tags: dict[str, tuple[int, str]] = field(default_factory=dict)  # each with its line
    comments: list[tuple[int, str]] = field(default_factory=list)
    body: list[tuple[int, str]] = field(default_factory=list)

    def number(self, tag: str) -> float | None:
        if tag not in self.tags:
            return None
        line, text = self.tags[tag]
        text = text.partition("~")[0].strip(" \t;")
        if plain(text, None) is None or not 0 <= float(text) < float("inf"):
            raise InputError(f"<{tag}> is '{text[:40]}'", "Write a number there", self.file, line)
        return float(text)


def parse(file: Path, lines: list[str]) -> Document:
    document = Document(file)
    for line, text in enumerate(lines, 1):
        if match := TAG.match(text):
            tag = " ".join(match[1].upper().split())
            document.tags[tag] = line, match[2]
            if tag in LIMITS and (document.number(tag) or 0) > LIMITS[tag]:
                problem = f"<{tag}> is past the limit of {LIMITS[tag]:,}"
                raise InputError(problem, "Correct it, or use a smaller network", file, line)
            if tag == "END OF METADATA":  # free text above it is no data
                document.body = [
                    row for row in document.body if re.match(r"\d|origin", row[1], re.I)
                ]
            continue
        data, *comment = re.split("[~#]", text, maxsplit=1)
        if data.strip(" \t;"):
            document.body.append((line, data.strip()))
        elif comment:
            document.comments.append((line, comment[0]))
    return document


def _fields(text: str) -> list[str]:
    return text.replace(";", " ").split()


def _named_positions(heading: str, required: Names, optional: Names) -> dict[str, int] | None:
    """The columns' places if the heading names them all, split at tabs or else at spaces."""
    for cells in (re.split(r"\s*\t\s*", heading.strip(" \t;~")), _fields(heading)):
        found = positions_in(cells, {**required, **optional})
        if set(required) <= set(found):
            return {name: places[0] for name, places in found.items()}
    return None


def _table(file: Path, rows: list[Row], positions: dict[str, int], required: Names) -> Table:
    """Split at white space, an empty field shifts the rest, so all rows must be equally long."""
    if not rows:
        raise InputError("there are no rows", "Get a whole copy", file, 1)
    usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    width = max(usual, *(positions[name] + 1 for name in required))
    if odd := [(line, len(cells)) for line, cells in rows if len(cells) != width]:
        problem = f"the row has {odd[0][1]} fields where {width} are expected"
        if len(odd) > 1:
            problem += f" (likewise on lines {some(line for line, _ in odd[1:])})"
        cure = f"Fill in every field ({', '.join(required)}, ...), or get a whole copy"
        raise InputError(problem, cure, file, odd[0][0])
    columns = {name: [c[at] for _, c in rows] for name, at in positions.items() if at < width}
    return Table(file, [line for line, _ in rows], columns)


def _headings_and_rows(document: Document) -> tuple[list[str], list[Row]]:
    """The text above the first row, nearest first, and the rows."""
    body = document.body
    has_plain_heading = bool(body) and not re.search(r"(^|\s)[-+.]?\d", body[0][1])
    rows = [(line, _fields(text)) for line, text in body[has_plain_heading:]]
    above = [c for c in document.comments if rows and c[0] < rows[0][0]] + body[:has_plain_heading]
    return [text for _, text in sorted(above, reverse=True)], rows


def link_table(document: Document) -> Table:
    headings, rows = _headings_and_rows(document)
    named = (_named_positions(heading, LINK_COLUMNS, {"toll": ""}) for heading in headings)
    positions = next(filter(None, named), None)
    if positions is None:
        positions = {name: at for at, name in enumerate(LINK_COLUMNS)}
        heading = next((text.lower() for text in headings if "capacity" in text.lower()), "toll")
        if "toll" in heading:
            positions["toll"] = TOLL_POSITION
    # Some files' last headings were renamed in bulk; the original tells what the column holds.
    original = document.tags.get("ORIGINAL HEADER", (0, ""))[1].lower()
    if re.search("critical|lanes", original) and "toll" not in original:
        positions.pop("toll", None)
    return _table(document.file, rows, positions, LINK_COLUMNS)


def count_commented_links(document: Document) -> int:
    rows = (_fields(text) for _, text in document.comments)
    return sum(len(row) >= 7 and all(plain(cell, None) for cell in row[:7]) for row in rows)


def node_table(document: Document) -> Table:
    headings, rows = _headings_and_rows(document)
    named = (_named_positions(heading, NODE_COLUMNS, {}) for heading in headings)
    positions = next(filter(None, named), {"node": 0, "x": 1, "y": 2})
    return _table(document.file, rows, positions, NODE_COLUMNS)


def trip_table(document: Document) -> Table:
    table = Table(document.file, [], {"origin": [], "destination": [], "trips": []})
    origin = None
    for line, text in document.body:
        if match := ORIGIN.match(text):
            origin, text = match[1], match[2]
            if whole(origin) is None:
                problem = f"the origin '{origin[:40]}' is not a node id"
                raise InputError(problem, "Write 'Origin 1'", document.file, line)
        entries = ENTRY.findall(text)
        if origin is None or ENTRY.sub("", text):
            problem = f"'{(ENTRY.sub('', text) or text)[:40]}' is not a trip entry under an origin"
            cure = "Write 'Origin 1', then 'destination : trips;', or get a whole copy"
            raise InputError(problem, cure, document.file, line)
        table.lines.extend([line] * len(entries))
        table.columns["origin"] += [origin] * len(entries)
        table.columns["destination"] += [destination for destination, _ in entries]
        table.columns["trips"] += [trips for _, trips in entries]
    return table
