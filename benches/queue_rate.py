"""Measures how many tasks a second the queue can hand out and record.

The workers are real, but every run is a repeat that they copy from the store. So each task claims, reads and
writes a result of real size, and takes no time to solve. Needs Linux.

    .ci/postgres.sh python3 benches/queue_rate.py     # on a throw-away PostgreSQL
    python3 benches/queue_rate.py                     # on SQLite
"""

import argparse
import os
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from server import RECTANGLE, build, hardware, serving


def busy_seconds() -> float:
    """Of the whole machine."""
    user, nice, system, _idle, _waiting, *interrupts = map(int, Path("/proc/stat").read_text().split()[1:8])
    return (user + nice + system + sum(interrupts)) / os.sysconf("SC_CLK_TCK")


def measure(binary: Path, database: str, processes: int, workers: int, tasks: int) -> None:
    request = {"geometry": RECTANGLE, "epsilon": [0.068]}
    command = [str(binary), "worker", "--database", database, "--workers", str(workers // processes)]
    with serving(binary, 0, database=database) as server, ExitStack() as stack:
        pool = [stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)) for _ in range(processes)]
        for process in pool:
            stack.callback(process.terminate)
        server.solve(request)
        before, began = busy_seconds(), time.perf_counter()
        server.solve(request | {"epsilon": [0.068] * tasks})
        seconds, cpu = time.perf_counter() - began, busy_seconds() - before
        clients = sum(time.clock_gettime((~process.pid << 3) | 2) for process in pool) + server.cpu_seconds()
    print(
        f"{database.partition(':')[0]}, {workers} workers in {processes} processes: {tasks / seconds:.0f} tasks a second"
    )
    print(
        f"CPU for each task: {1e3 * clients / tasks:.2f} ms in touchdown, {1e3 * max(cpu - clients, 0) / tasks:.2f} ms elsewhere"
    )
    print(f"The cores were {cpu / seconds / (os.cpu_count() or 1):.0%} busy")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=64)
    parser.add_argument("--tasks", type=int, default=5000)
    parser.add_argument("--binary", type=Path, help="a release build by default")
    arguments = parser.parse_args()
    binary, postgres = arguments.binary or build(), os.environ.get("TOUCHDOWN_TEST_POSTGRES")
    print(f"On {hardware()}")
    with tempfile.TemporaryDirectory() as folder:
        database, processes = (postgres, 8) if postgres else (f"sqlite://{folder}/bench.db", 1)
        measure(binary, database, processes, arguments.workers, arguments.tasks)


if __name__ == "__main__":
    main()
