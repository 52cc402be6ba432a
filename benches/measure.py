"""CPU time and peak memory of one request, for touchdown and for a peer's script."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from server import serving


@dataclass
class Measured:
    cpu: float
    megabytes: float
    result: Any


@dataclass
class Bench:
    binary: Path
    peers: Path
    repeats: int

    def ours(self, request: dict[str, Any], repeats: int | None = None) -> Measured:
        def once() -> Measured:
            with serving(self.binary) as server:
                before = server.cpu_seconds()
                # The process of a long run ends with it, so its memory is read on the way.
                with ThreadPoolExecutor(1) as pool:
                    solving, megabytes = pool.submit(server.solve, request), 0.0
                    while wait([solving], timeout=0.5).not_done:
                        megabytes = max(megabytes, server.peak_megabytes())
                cpu = server.cpu_seconds() - before
                return Measured(cpu, max(megabytes, server.peak_megabytes()), solving.result())

        return min((once() for _ in range(repeats or self.repeats)), key=lambda measured: measured.cpu)

    def dry_run(self, request: dict[str, Any]) -> Measured:
        def once() -> Measured:
            with serving(self.binary) as server:
                before = server.cpu_seconds()
                estimate = server.post("/v1/jobs?dry_run=true", request)
                return Measured(server.cpu_seconds() - before, server.peak_megabytes(), estimate)

        return min((once() for _ in range(self.repeats)), key=lambda measured: measured.cpu)

    def outlines(self, file: Path, query: str) -> Any:
        with serving(self.binary) as server:
            return server.post(f"/v1/outlines?{query}", file.read_bytes())

    def peer(self, script: str, *arguments: str, text: str = "") -> Measured:
        def once() -> Measured:
            command = [sys.executable, str(self.peers / script), *arguments]
            # An idle pool of BLAS threads would spin, and count against the peer.
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as process:
                assert process.stdin is not None and process.stdout is not None
                with process.stdin:
                    process.stdin.write(text.encode())
                result = json.load(process.stdout)
                return Measured(result["cpu_seconds"], os.wait4(process.pid, 0)[2].ru_maxrss / 1024, result)

        return min((once() for _ in range(self.repeats)), key=lambda measured: measured.cpu)


def report_ratio(what: str, top: float, bottom: float, unit: str) -> None:
    print(f"{what}: {top / bottom:.2f} ({top:.3g} {unit} over {bottom:.3g} {unit})")
