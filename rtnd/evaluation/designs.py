"""Designs that users give, checked against their study."""

from pathlib import Path

from rtnd.errors import InputError, some
from rtnd.network.model import Network
from rtnd.reading.sheet import read_table
from rtnd.reading.table import Table
from rtnd.study.settings import Settings
from rtnd.transit.design import Design, parse_design, stations_of
from rtnd.transit.layout import require_prices


def known_design(text: str, network: Network) -> Design:
    design = parse_design(text)
    if unknown := sorted(stations_of(design).difference(network.node_id.tolist())):
        problem = f"node {some(unknown)} of '{text[:80]}' is not in the network"
        raise InputError(problem, "Use the net file's node ids")
    return design


def read_known_designs(
    file: Path, settings: Settings, network: Network, *numeric_columns: str
) -> tuple[list[Design], Table]:
    """The design in each row's `line`, where an empty cell is the baseline, and the table."""
    require_prices(settings.transit)
    table = read_table(file, dict.fromkeys(("line", *numeric_columns), ""))
    designs = []
    for line, text in zip(table.lines, table.columns["line"], strict=True):
        try:
            designs.append(known_design(text, network))
        except InputError as error:
            raise InputError(error.problem, error.cure, file, line) from None
    return designs, table
