"""The errors that users are meant to see."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class RtndError(Exception):
    """A failure whose message says it all, so it is shown without a traceback."""

    exit_status = 1


class InputError(RtndError):
    """Bad input. The message names the file, the line and the cure."""

    exit_status = 2

    def __init__(
        self, problem: str, cure: str, file: Path | str | None = None, line: int | None = None
    ) -> None:
        self.problem, self.cure, self.file, self.line = problem, cure, file, line
        super().__init__(f"{place(file, line)}{problem}. {cure}.")


class SettingError(InputError):
    """A setting that the data rule out. `rtnd.study.located` adds the file and the line."""

    def __init__(self, key: str, problem: str, cure: str) -> None:
        self.key = key
        super().__init__(f"{key}: {problem}", cure)


class ConvergenceError(RtndError):
    """A solve or a fit that missed its tolerance."""


class InputWarning(UserWarning):
    """Input that can be used but looks wrong."""


def place(file: Path | str | None, line: int | None = None) -> str:
    """The start of a message: `net.tntp, line 7: `."""
    if file is None:
        return ""
    return f"{file}: " if line is None else f"{file}, line {line}: "


def some(items: Iterable[object], most: int = 6) -> str:
    """A list for a message, cut short when it is long."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word.lower(), [name.lower() for name in names], n=1)
    if nearest:
        return f"Write '{next(n for n in names if n.lower() == nearest[0])}' if you meant that"
    return f"Use one of: {some(names, 30)}"
