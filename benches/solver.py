"""Runs touchdown and the NGSolve peer case by case, and prints CPU time, peak memory, error and ratio.

Our time is that of the server and its solver process from the request to the reply: checking, meshing, the error
estimate, the prediction and storing. The peer's leaves out Python's start-up. Each is the least of the repeats.
Needs Linux, and ngsolve and scipy for the peer.
"""

import argparse
import json
import math
import statistics
import time
from pathlib import Path
from typing import Any

import devices
import layouts
from measure import Bench, Measured, report_ratio
from server import RECTANGLE, ROOT, build, hardware, serving


def peer_run(bench: Bench, geometry: Any, epsilon: float) -> Measured:
    return bench.peer("ngsolve_peer.py", json.dumps(geometry), str(epsilon))


def sweep_seconds(bench: Bench, workers: int) -> float:
    def once() -> float:
        with serving(bench.binary, workers) as server:
            began = time.perf_counter()
            server.solve({"geometry": RECTANGLE, "epsilon": {"from": 0.02, "to": 0.1, "count": 21}})
            return time.perf_counter() - began

    return min(once() for _ in range(bench.repeats))


def compare_cases(bench: Bench, cases: list[Any], tolerance: float) -> None:
    print("| Plate | ε | CPU ms | Peer's | Ratio | MB | Peer's | Time error | Estimate | Peer's | Place error |")
    print("|---" * 11 + "|")
    ratios = []
    for case in cases:
        ours = bench.ours(
            {"geometry": case["geometry"], "epsilon": case["epsilon"], "solver": {"tolerance": tolerance}}
        )
        peer, run = peer_run(bench, case["geometry"], case["epsilon"]), ours.result["runs"][0]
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


def compare_scaling(bench: Bench) -> None:
    wide, thin = (bench.ours({"geometry": RECTANGLE, "epsilon": epsilon}) for epsilon in (0.02, 1e-4))
    report_ratio("CPU at ε = 1e-4 over ε = 0.02", thin.cpu, wide.cpu, "s")
    report_ratio("21-value sweep, one worker over two", sweep_seconds(bench, 1), sweep_seconds(bench, 2), "s")

    def paper(triangles: int) -> dict[str, Any]:
        return {"geometry": RECTANGLE, "epsilon": 0.02, "solver": {"method": "paper", "triangles": triangles}}

    small, large = bench.ours(paper(6240)), bench.ours(paper(62400), repeats=1)
    report_ratio(
        "The paper's method at 6,240 triangles over the peer", small.cpu, peer_run(bench, RECTANGLE, 0.02).cpu, "s"
    )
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
    parts = ["paper", "layouts", "holes", "devices", "scaling"]
    parser.add_argument("--peers", type=Path, default=ROOT.parent / "shared/peer", help="the folder of their scripts")
    parser.add_argument("--references", type=Path, default=ROOT.parent / "shared/reference")
    parser.add_argument("--relay", type=Path, default=ROOT.parent / "shared/outlines/nem_relay.gds")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    parser.add_argument("--tolerance", type=float, default=1e-5, help="for the paper's cases")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for path in (arguments.peers, arguments.references):
        if not path.is_dir():
            parser.error(f"{path} does not exist: name the folders with --peers and --references")
    bench = Bench(build(), arguments.peers, arguments.repeats)
    print(f"On {hardware()}\n")
    cases, plates = (
        json.loads((arguments.references / f"{name}.json").read_text()) for name in ("touchdown", "layouts")
    )
    if "paper" in arguments.only:
        compare_cases(bench, cases, arguments.tolerance)
    if "layouts" in arguments.only:
        layouts.compare(bench, plates)
    if "holes" in arguments.only:
        layouts.compare_holes(bench, plates[0]["request"]["device"])
    if "devices" in arguments.only:
        devices.compare(bench, arguments.references / "devices.json", plates, arguments.relay)
    if "scaling" in arguments.only:
        compare_scaling(bench)
        compare_questions(bench, cases)


if __name__ == "__main__":
    main()
