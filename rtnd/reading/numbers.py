"""Numbers and node ids as they are written, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from rtnd.errors import InputError

PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # 1,234: a thousand, or one?
OTHER_MARK = {".": ",", ",": "."}
GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{group} '\u2019]\d{{3}})+([{mark}]\d*)?", re.ASCII)
    for mark, group in OTHER_MARK.items()
}
LARGEST_ID = 2**53  # beyond it, a browser or a spreadsheet would round the id


def plain(text: str, decimal_mark: str | None) -> str | None:
    """The number with a decimal point and no grouping, or None if it is no number.

    A `decimal_mark` of None admits only what a program writes.
    """
    if decimal_mark is not None and not text.isdigit():
        if GROUPED[decimal_mark].fullmatch(text):
            text = re.sub(rf"[^\d{decimal_mark}+-]", "", text)
        elif OTHER_MARK[decimal_mark] in text:
            return None
        text = text.replace(",", ".")
    return text if PLAIN.fullmatch(text) else None


def whole(text: str, decimal_mark: str | None = None) -> int | None:
    """A node id or a count, which may be written `5414342274.0`."""
    if text.isascii() and text.isdigit() and len(text) < 16:
        return int(text)
    digits = plain(text, decimal_mark)
    if digits is None or not 0 <= (value := Decimal(digits)) <= LARGEST_ID:
        return None
    return int(value) if value == int(value) else None


def decimal_mark_of(file: Path, cells: Iterable[tuple[int, str]], separator: str) -> str:
    """The mark that the cells (with their line numbers) show, or an error if they leave it open."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful = None
    for line, text in cells:
        if "," not in text and ("." not in text or "." in proof):
            continue
        if EITHER_WAY.fullmatch(text):
            if doubtful is None and ("," in text or separator == ";"):
                doubtful = line, text
        elif len(marks := [mark for mark in ".," if plain(text, mark)]) == 1:
            proof.setdefault(marks[0], (line, text))
    if len(proof) == 2:
        (first_line, first), (line, text) = sorted(proof.values())
        problem = f"'{text}' and '{first}' on line {first_line} use different decimal marks"
        raise InputError(problem, "Use one mark throughout", file, line)
    if not proof and doubtful:
        line, text = doubtful
        raise InputError(
            f"'{text}' is ambiguous: its mark may be decimal or separate thousands",
            f"Write {re.sub('[.,]', '', text)} or {text}0",
            file,
            line,
        )
    return next(iter(proof), ".")
