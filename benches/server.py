"""A release build of the server on loopback, with a fresh database, for the benchmarks to measure."""

import json
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def build() -> Path:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / "target/release/touchdown"


def hardware() -> str:
    models = [
        line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line
    ]
    return f"{len(models)} cores of {models[0]}" if models else "unknown processor"


@dataclass
class Server:
    pid: int
    url: str

    def cpu_seconds(self) -> float:
        """Of the whole process, by Linux's clock for it."""
        return time.clock_gettime((~self.pid << 3) | 2)

    def megabytes(self, field: str = "VmHWM") -> float:
        lines = Path(f"/proc/{self.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024

    def solve(self, request: dict[str, Any]) -> Any:
        with urllib.request.urlopen(f"{self.url}/v1/jobs?wait=3600", json.dumps(request).encode()) as reply:
            job = json.load(reply)
        if job["status"] != "succeeded":
            raise RuntimeError(f"the job ended as {job['status']}: {job['error']}")
        return job["result"]


@contextmanager
def serving(binary: Path, workers: int = 1) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--listen", "127.0.0.1:0", "--database", f"sqlite://{folder}/bench.db", "--workers", str(workers)]
        with subprocess.Popen(
            [binary, "serve", *flags], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as process:
            try:
                assert process.stdout is not None
                yield Server(process.pid, process.stdout.readline().split()[-1])
            finally:
                process.terminate()
