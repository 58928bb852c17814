"""The ways in which kernels are compiled, and the array types that they take.

Numba's own cache misses an edit to a callee in another file, so each module's cache folder is
named by the hash of all the code that it imports. No kernel uses fast-math: sums keep their
order, and results their bits, on every processor.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from rtnd.locations import cache
from rtnd.sources import source_hash

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Slots = NDArray[np.int32]  # an index, or NONE
Indices = NDArray[np.uint32]  # unsigned, which spares numba a test for negative indices
Offsets = NDArray[np.uint64]
Flags = NDArray[np.bool_]
NONE = -1

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **options: bool | str) -> Function:
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache() / "kernels" / source_hash(function.__module__))
    try:
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def kernel(function: Function) -> Function:
    """A cached function that Python may call, on any thread, and that may allocate."""
    return _compiled(function, cache=True, nogil=True, _nrt=True)


def loop(function: Function) -> Function:
    """A hot loop for kernels to call. It allocates nothing, so it counts no references."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def inline(function: Function) -> Function:
    """A small step of a hot loop, compiled into its callers."""
    return _compiled(
        function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )


def view(function: Function) -> Function:
    """Returns a slice, which a function that counts no references may not do unless pasted in."""
    return _compiled(function, inline="always")
