"""The net file, TNTP or CSV, in its own units."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rtnd.errors import InputError, place
from rtnd.jit import Floats, Ints
from rtnd.limits import MOST_LINKS
from rtnd.network import tntp
from rtnd.network.kinds import LINK_COLUMNS, suffix_of, tntp_kind
from rtnd.reading.sheet import find_header, read_table
from rtnd.reading.text import read_lines


@dataclass(frozen=True)
class LinkFile:
    init_node: Ints
    term_node: Ints
    capacity: Floats
    length: Floats
    free_flow_time: Floats
    b: Floats
    power: Floats
    toll: Floats | None
    first_thru_node: int
    n_zones: int
    header: str  # the text above the rows, which may name units
    warnings: list[str]


def _check_count(document: tntp.Document, n_links: int, last_line: int) -> list[str]:
    stated = document.number("NUMBER OF LINKS")
    if stated is None or stated == n_links:
        return []
    problem = f"there are {n_links:,} links, but <NUMBER OF LINKS> is {stated:,.0f}"
    if n_links + tntp.count_commented_links(document) < stated:
        cure = "Get a whole copy if the file was cut short, or else correct the header"
        raise InputError(problem, cure, document.file, last_line)
    return [f"{place(document.file.name, document.tags['NUMBER OF LINKS'][0])}{problem}."]


def read_links(file: Path) -> LinkFile:
    lines = read_lines(file)
    kind = tntp_kind("\n".join(lines[:200]))
    if kind == "trips":
        problem = "this holds trips, not links: the net and trips files look swapped"
        raise InputError(problem, "Give the links as net and the demand as trips", file, 1)
    separator, _, missing = find_header(file, lines, LINK_COLUMNS)
    is_sheet = suffix_of(file) in (".csv", ".tsv") or (not missing and separator in ",;")
    if kind is None and is_sheet:
        document, table = tntp.Document(file), read_table(file, LINK_COLUMNS, {"toll": ""}, lines)
    else:
        document = tntp.parse(file, lines)
        table = tntp.link_table(document)
    if len(table.lines) > MOST_LINKS:
        problem = f"there are more links than the limit of {MOST_LINKS:,}"
        raise InputError(problem, "Use a smaller network", file, table.lines[MOST_LINKS])
    links = LinkFile(
        init_node=table.ids("init_node"),
        term_node=table.ids("term_node"),
        capacity=table.numbers("capacity"),
        length=table.numbers("length"),
        free_flow_time=table.numbers("free_flow_time"),
        b=table.numbers("b"),
        power=table.numbers("power"),
        toll=table.numbers("toll") if any(table.columns.get("toll", [])) else None,
        first_thru_node=int(document.number("FIRST THRU NODE") or 0),
        n_zones=int(document.number("NUMBER OF ZONES") or 0),
        header="\n".join(lines[: table.lines[0] - 1]),
        warnings=_check_count(document, len(table.lines), table.lines[-1]),
    )
    congests = np.all([links.b > 0, links.power > 0, links.free_flow_time > 0], axis=0)
    cure = "Give the link a capacity, or set its b to 0"
    table.refuse(congests & (links.capacity == 0), "capacity", "gives an infinite time", cure)
    return links
