"""Runs touchdown and the NGSolve peer case by case, and prints CPU time, peak memory, error and ratio.

Our time is that of the server and its solver process from the request to the reply: checking, meshing, the error
estimate, the prediction and storing. The peer's leaves out Python's start-up. Each is the least of the repeats.
Needs Linux, and ngsolve and scipy for the peer.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from server import RECTANGLE, ROOT, build, hardware, serving


@dataclass
class Measured:
    cpu: float
    megabytes: float
    result: Any


@dataclass
class Bench:
    binary: Path
    peer_script: Path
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

    def peer(self, geometry: Any, epsilon: float) -> Measured:
        def once() -> Measured:
            command = [sys.executable, str(self.peer_script), json.dumps(geometry), str(epsilon)]
            # An idle pool of BLAS threads would spin, and count against the peer.
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
            with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
                assert process.stdout is not None
                result = json.load(process.stdout)
                return Measured(result["cpu_seconds"], os.wait4(process.pid, 0)[2].ru_maxrss / 1024, result)

        return min((once() for _ in range(self.repeats)), key=lambda measured: measured.cpu)

    def sweep_seconds(self, workers: int) -> float:
        def once() -> float:
            with serving(self.binary, workers) as server:
                began = time.perf_counter()
                server.solve({"geometry": RECTANGLE, "epsilon": {"from": 0.02, "to": 0.1, "count": 21}})
                return time.perf_counter() - began

        return min(once() for _ in range(self.repeats))


def compare_cases(bench: Bench, cases: list[Any], tolerance: float) -> None:
    print("| Plate | ε | CPU ms | Peer's | Ratio | MB | Peer's | Time error | Estimate | Peer's | Place error |")
    print("|---" * 11 + "|")
    ratios = []
    for case in cases:
        ours = bench.ours(
            {"geometry": case["geometry"], "epsilon": case["epsilon"], "solver": {"tolerance": tolerance}}
        )
        peer, run = bench.peer(case["geometry"], case["epsilon"]), ours.result["runs"][0]
        found = run["touchdown_set"]["points"]
        place = max(min(math.dist(point, other) for other in found) for point in case["points"])
        ratios.append(peer.cpu / ours.cpu)
        print(
            f"| {case['name']} | {case['epsilon']} | {1e3 * ours.cpu:.0f} | {1e3 * peer.cpu:.0f} | {ratios[-1]:.1f} "
            f"| {ours.megabytes:.0f} | {peer.megabytes:.0f} | {abs(run['time'] - case['time']):.1e} "
            f"| {run['time_error']:.1e} | {abs(peer.result['time'] - case['time']):.1e} "
            f"| {place:.0e}{'' if len(found) == len(case['points']) else ', WRONG COUNT'} |"
        )
    print(f"\nPeer's CPU over ours: geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}\n")


def report_ratio(what: str, top: float, bottom: float, unit: str) -> None:
    print(f"{what}: {top / bottom:.2f} ({top:.3g} {unit} over {bottom:.3g} {unit})")


def compare_scaling(bench: Bench) -> None:
    wide, thin = (bench.ours({"geometry": RECTANGLE, "epsilon": epsilon}) for epsilon in (0.02, 1e-4))
    report_ratio("CPU at ε = 1e-4 over ε = 0.02", thin.cpu, wide.cpu, "s")
    report_ratio("21-value sweep, one worker over two", bench.sweep_seconds(1), bench.sweep_seconds(2), "s")

    def paper(triangles: int) -> dict[str, Any]:
        return {"geometry": RECTANGLE, "epsilon": 0.02, "solver": {"method": "paper", "triangles": triangles}}

    small, large = bench.ours(paper(6240)), bench.ours(paper(62400), repeats=1)
    report_ratio("The paper's method at 6,240 triangles over the peer", small.cpu, bench.peer(RECTANGLE, 0.02).cpu, "s")
    report_ratio("Ten times the triangles, CPU", large.cpu, small.cpu, "s")
    report_ratio("Ten times the triangles, memory", large.megabytes, small.megabytes, "MB")


def compare_questions(bench: Bench, cases: list[Any]) -> None:
    """Each against a run of the same plate with the paper's edges: the first case of that plate."""
    print("\n| Plate | ε | Navier run, CPU ms | Clamped run over that | Pull-in over that |\n" + "|---" * 5 + "|")
    for case in {case["name"]: case for case in reversed(cases)}.values():
        plate = {"geometry": case["geometry"]}
        run = plate | {"epsilon": case["epsilon"]}
        navier, clamped = bench.ours(run), bench.ours(run | {"edges": {"outer": "clamped", "holes": "clamped"}})
        pull_in = bench.ours(plate | {"pull_in": True})
        print(
            f"| {case['name']} | {case['epsilon']} | {1e3 * navier.cpu:.0f} | {clamped.cpu / navier.cpu:.1f} "
            f"| {pull_in.cpu / navier.cpu:.1f} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, default=ROOT.parent / "shared/peer/ngsolve_peer.py")
    parser.add_argument("--cases", type=Path, default=ROOT.parent / "shared/reference/touchdown.json")
    parser.add_argument("--tolerance", type=float, default=1e-5)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for path in (arguments.peer, arguments.cases):
        if not path.is_file():
            parser.error(f"{path} does not exist: name the peer's script with --peer and its cases with --cases")
    bench = Bench(build(), arguments.peer, arguments.repeats)
    print(f"On {hardware()}\n")
    cases = json.loads(arguments.cases.read_text())
    compare_cases(bench, cases, arguments.tolerance)
    compare_scaling(bench)
    compare_questions(bench, cases)


if __name__ == "__main__":
    main()
