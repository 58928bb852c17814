"""Timed solves of one region, in a process of their own: `FILE.npz THREADS`.

This file is run with the package of this checkout or of an earlier release, so it uses only what
both have. It prints the seconds, the peak memory and a hash of the flows, as JSON. With 0 threads
it only compiles.
"""

import hashlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

COLD_GAP, DESIGN_GAP = 1e-8, 1e-6


def _peak_mb() -> float:
    """From Linux's own record, since `getrusage` starts a process at its parent's peak."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def main(file: str, n_threads: int) -> None:
    kinds: Any = import_module("rtnd.equilibrium.problem")
    paths: Any = import_module("rtnd.equilibrium.solver")
    has_default = find_spec("rtnd.equilibrium.default")
    solve = import_module("rtnd.equilibrium.default").solve if has_default else paths.solve
    transit_of, stored = getattr(kinds, "TransitOptions", None) or kinds.Transit, np.load(file)
    roads, demand = (
        kind(*(stored[name] for name in kind._fields if name in stored))
        for kind in (kinds.Roads, kinds.Demand)
    )

    def problem(design: int) -> Any:
        arrays = (stored[f"{name}_{design}"] for name in ("first_option", "node", "off_road_min"))
        return kinds.Problem(roads, demand, transit_of(*arrays, *stored["logit"].tolist()))

    threads, found = ThreadPoolExecutor(n_threads) if n_threads > 1 else None, {}
    solve(problem(0), 1e9, solve(problem(0), 1e9, None, threads))  # loads the kernels
    if n_threads == 0:
        solve(problem(1), 1e-2, paths.compacted(solve(problem(0), 1e-2, None)))
        print({})
        return
    start = perf_counter()
    baseline = solve(problem(0), COLD_GAP, None, threads)
    found["cold_s"] = perf_counter() - start
    found["cold_mb"] = _peak_mb()
    baseline = paths.compacted(baseline)

    def flow_of(equilibrium: Any) -> Any:
        return equilibrium.flow if has_default else equilibrium.state.links.flow

    def design_flow(design: int) -> Any:
        return flow_of(solve(problem(design), DESIGN_GAP, baseline))

    designs, start = range(1, int(stored["n_designs"]) + 1), perf_counter()
    flows = [flow_of(baseline), *(threads.map if threads else map)(design_flow, designs)]
    found["design_s"] = (perf_counter() - start) / len(designs)
    found["all_mb"] = _peak_mb()
    np.save(f"{file}.flow", flows[0])
    print(json.dumps(found | {"bits": hashlib.sha256(np.array(flows).tobytes()).hexdigest()}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
