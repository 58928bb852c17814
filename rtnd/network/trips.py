"""The demand file: TNTP, CSV (long or square) or OMX."""

import io
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from rtnd.errors import InputError, place, some
from rtnd.jit import Floats, Ints
from rtnd.limits import MOST_ZONES
from rtnd.network import tntp
from rtnd.network.kinds import LINK_COLUMNS, TRIP_COLUMNS, suffix_of, tntp_kind
from rtnd.reading.sheet import find_header, find_square_header, read_square, read_table
from rtnd.reading.table import Table
from rtnd.reading.text import read_bytes, read_lines

TOTAL_TOLERANCE = 1e-5  # headers round their totals


@dataclass(frozen=True)
class TripFile:
    """The entries that have trips, and every zone that the file names."""

    file: Path
    origin: Ints
    destination: Ints
    trips: Floats
    line: Ints  # by entry; 0 in a file without lines
    zones: Ints
    warnings: list[str] = field(default_factory=list)


def _from_table(table: Table, origin: str, destination: str, trips: str) -> TripFile:
    origins, destinations, values = table.ids(origin), table.ids(destination), table.numbers(trips)
    table.refuse_repeats(destination, origins, destinations)
    used, lines = values > 0, np.array(table.lines, dtype=np.int64)
    zones = np.union1d(origins, destinations)
    return TripFile(table.file, origins[used], destinations[used], values[used], lines[used], zones)


def _read_tntp(file: Path, lines: list[str]) -> TripFile:
    document = tntp.parse(file, lines)
    demand = _from_table(tntp.trip_table(document), *TRIP_COLUMNS)
    stated, total = document.number("TOTAL OD FLOW"), demand.trips.sum()
    if stated is not None and abs(total - stated) > TOTAL_TOLERANCE * stated:
        line, _ = document.tags["TOTAL OD FLOW"]
        problem = f"the trips sum to {total:,.2f}, but <TOTAL OD FLOW> is {stated:,.2f}"
        if total < stated and round(total) != stated:
            cure = f"Get a whole copy if the file was cut short, or else correct line {line}"
            raise InputError(problem, cure, file, document.body[-1][0] if document.body else line)
        demand.warnings.append(f"{place(file.name, line)}{problem}.")
    return demand


def _read_omx(file: Path, matrix_name: str | None) -> TripFile:
    try:
        import h5py
    except ImportError:
        raise InputError("OMX needs h5py", "Install rtnd with its [omx] extra", file) from None
    try:
        with h5py.File(io.BytesIO(read_bytes(file))) as omx:
            names, lookups = list(omx["data"]), dict(omx.get("lookup", {}))
            if matrix_name not in names and (matrix_name or len(names) != 1):
                cure = "Choose one with network.omx_matrix"
                raise InputError(f"its matrices are {some(names)}", cure, file)
            stored = omx["data"][matrix_name or names[0]]
            if stored.shape != (len(stored), len(stored)) or len(stored) > MOST_ZONES:
                cure = f"Give a square matrix, within the limit of {MOST_ZONES:,} zones"
                raise InputError(f"the matrix has shape {stored.shape}", cure, file)
            if len(lookups) > 1 or any(ids.shape != (len(stored),) for ids in lookups.values()):
                cure = "Keep one lookup, with a node id for each row"
                raise InputError(f"its lookups are {some(lookups)}", cure, file)
            matrix = np.asarray(stored, dtype=np.float64)
            ids = next(iter(lookups.values()), np.arange(1, len(matrix) + 1))
            labels = Table(file, [], {"zone": np.asarray(ids).astype(str).tolist()})
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise InputError(f"not an OMX file ({error})", "Export it again", file) from None
    zones = labels.ids("zone")
    labels.refuse_repeats("zone", zones)
    for row, column in np.argwhere(~(np.isfinite(matrix) & (matrix >= 0)))[:1]:
        problem = f"{zones[row]} to {zones[column]} has {matrix[row, column]} trips"
        raise InputError(problem, "Write a finite number, zero or more", file)
    rows, columns = np.nonzero(matrix)
    return TripFile(file, zones[rows], zones[columns], matrix[rows, columns], 0 * rows, zones)


def is_omx(file: Path) -> bool:
    return suffix_of(file) == ".omx"


def read_trips(file: Path, omx_matrix: str | None = None) -> TripFile:
    if is_omx(file):
        return _read_omx(file, omx_matrix)
    lines = read_lines(file)
    kind = tntp_kind("\n".join(lines[:200]))
    if kind == "net" or (kind is None and not find_header(file, lines, LINK_COLUMNS)[2]):
        problem = "this holds links, not trips: the net and trips files look swapped"
        raise InputError(problem, "Give the links as net and the demand as trips", file, 1)
    if kind == "trips" or suffix_of(file) == ".tntp":
        return _read_tntp(file, lines)
    n_missing = len(find_header(file, lines, TRIP_COLUMNS)[2])
    if n_missing > 1 and find_square_header(file, lines):
        return _from_table(read_square(file, lines), "from", "to", "value")
    return _from_table(read_table(file, TRIP_COLUMNS, lines=lines), *TRIP_COLUMNS)
