"""A release build of the server on loopback, with a fresh database, for the benchmarks to measure."""

import json
import os
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RECTANGLE = {"outer": {"rectangle": {"width": 2, "height": 1.6}}}


def build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / "target/release/touchdown"


def hardware() -> str:
    models = [
        line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line
    ]
    return f"{len(models)} cores of {models[0]}" if models else "unknown processor"


def megabytes(pid: int, field: str) -> float:
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        # A solver process ends with its long task.
        return 0.0
    return sum(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


@dataclass
class Server:
    pid: int
    url: str

    def processes(self) -> list[int]:
        """The server and its solver processes."""
        children = subprocess.run(["pgrep", "-P", str(self.pid)], capture_output=True, text=True, check=False).stdout
        return [self.pid, *map(int, children.split())]

    def cpu_seconds(self) -> float:
        """By Linux's clock for each living process, and its count of ticks for those that have ended."""
        # A process that ends during the reading would be missed by both.
        while True:
            ended = self.ended_seconds()
            with suppress(OSError):
                living = sum(time.clock_gettime((~pid << 3) | 2) for pid in self.processes())
                if self.ended_seconds() == ended:
                    return living + ended

    def ended_seconds(self) -> float:
        ticks = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()[13:15]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self) -> float:
        return sum(megabytes(pid, "VmHWM") for pid in self.processes())

    def resident_megabytes(self) -> float:
        return megabytes(self.pid, "VmRSS")

    def post(self, path: str, request: dict[str, Any] | bytes) -> Any:
        body = request if isinstance(request, bytes) else json.dumps(request).encode()
        with urllib.request.urlopen(self.url + path, body) as reply:
            return json.load(reply)

    def solve(self, request: dict[str, Any]) -> Any:
        job = self.post("/v1/jobs?wait=3600", request)
        if job["status"] != "succeeded":
            raise RuntimeError(f"the job ended as {job['status']}: {job['error']}")
        return job["result"]


@contextmanager
def serving(
    binary: Path, workers: int = 1, settings: dict[str, str] | None = None, database: str = ""
) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        flags = [
            "--listen",
            "127.0.0.1:0",
            "--database",
            database or f"sqlite://{folder}/bench.db",
            "--workers",
            str(workers),
        ]
        with subprocess.Popen(
            [binary, "serve", *flags],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            env=os.environ | (settings or {}),
        ) as process:
            try:
                assert process.stdout is not None
                yield Server(process.pid, process.stdout.readline().split()[-1])
            finally:
                process.terminate()
