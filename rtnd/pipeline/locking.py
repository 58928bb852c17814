"""Telling a dead run from a live one.

Every run holds a shared lock on one file, which the system releases however the run ends. A run
that can hold it alone knows that Snakemake's lock files, and any half-written files, are left over.
"""

import fcntl
import os
import shutil
import socket
import threading
import time
from pathlib import Path

import psutil

RUNNER = "RTND_RUNNER"  # the host and process id of the run, for its jobs


def claim(workdir: Path, results: Path) -> None:
    """Count this process as a live run until it ends, and clear up after any dead one."""
    os.environ[RUNNER] = f"{socket.gethostname()} {os.getpid()}"
    (workdir / ".snakemake").mkdir(exist_ok=True)
    descriptor = os.open(workdir / ".snakemake" / "rtnd.lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        pass
    except OSError:  # a file system without locks, where no run can be shown to be dead
        return
    else:
        shutil.rmtree(workdir / ".snakemake" / "locks", ignore_errors=True)
        (workdir / ".snakemake" / "locks").mkdir(exist_ok=True)
        for stamps in results.glob("*/stamps"):
            for partial in stamps.parent.rglob(".partial-*"):
                partial.unlink()
    fcntl.flock(descriptor, fcntl.LOCK_SH)


def _exit_after(pid: int) -> None:
    try:
        runner = psutil.Process(pid)
        while runner.is_running() and runner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    except psutil.NoSuchProcess:
        pass
    os._exit(1)


def end_with_runner() -> None:
    """Stop this job if its run is killed, so that it cannot write over the next run's results."""
    host, _, pid = os.environ.get(RUNNER, "").partition(" ")
    if host == socket.gethostname() and psutil.pid_exists(int(pid)):
        threading.Thread(target=_exit_after, args=[int(pid)], daemon=True).start()
