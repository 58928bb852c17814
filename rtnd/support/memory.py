"""Handing freed memory back to the system."""

import ctypes
import sys

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release_freed_memory() -> None:
    """The GNU C library keeps a heap for each thread, and one cannot use what another has freed."""
    if _trim:
        _trim(0)
