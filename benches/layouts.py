"""The part of `solver.py` on plates as designers draw them: pull-in, runs, dry runs, and many holes."""

import json
import statistics
from contextlib import suppress
from typing import Any

from measure import Bench, Measured, report_ratio

LOOSE = {"solver": {"tolerance": 1e-4}}
OVERDRIVE = 1.3
# The peer looks for a tipping mode only when told to. No answer, or one this far off, shows that it must be.
PEER_MISS = 0.01


def peer_pull_in(bench: Bench, layout: Any) -> Measured:
    text = json.dumps(layout["request"])
    with suppress(json.JSONDecodeError):
        measured = bench.peer("ngsolve_pull_in.py", "-", text=text)
        if abs(measured.result["voltage"] / layout["voltage"] - 1) < PEER_MISS:
            return measured
    return bench.peer("ngsolve_pull_in.py", "-", "--tipping", text=text)


def compare(bench: Bench, layouts: list[Any]) -> None:
    print(
        "| Layout | CPU ms | Peer's | Ratio | Error | Estimate | Peer's | MB | Default over 1e-4 | Run over pull-in "
        "| Dry run over pull-in | Over run | Stretching and fringing over pull-in |\n" + "|---" * 13 + "|"
    )
    ratios = []
    for layout in layouts:
        pull_in = layout["request"] | LOOSE
        run = pull_in | {"pull_in": False, "voltage": OVERDRIVE * layout["voltage"]}
        ours, peer = bench.ours(pull_in), peer_pull_in(bench, layout)
        default, landing = bench.ours(layout["request"]), bench.ours(run)
        real = bench.ours(pull_in | {"device": pull_in["device"] | {"stretching": True, "fringing": True}})
        found = ours.result["pull_in"]
        guesses = [bench.dry_run(request).result["cpu_seconds"] for request in (pull_in, run)]
        ratios.append(peer.cpu / ours.cpu)
        print(
            f"| {layout['name']} | {1e3 * ours.cpu:.0f} | {1e3 * peer.cpu:.0f} | {ratios[-1]:.1f} "
            f"| {abs(found['voltage'] / layout['voltage'] - 1):.1e} | {found['epsilon_error'] / found['epsilon']:.1e} "
            f"| {abs(peer.result['voltage'] / layout['voltage'] - 1):.1e} | {ours.megabytes:.0f} "
            f"| {default.cpu / ours.cpu:.1f} | {landing.cpu / ours.cpu:.1f} "
            f"| {guesses[0] / ours.cpu:.1f} | {guesses[1] / landing.cpu:.1f} | {real.cpu / ours.cpu:.1f} |",
            flush=True,
        )
    print(f"\nPeer's CPU over ours: geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}\n")


def perforated_bridge(columns: int, rows: int, device: Any) -> dict[str, Any]:
    holes = [
        {"rectangle": {"center": [14 * (i - (columns - 1) / 2), 14 * (j - (rows - 1) / 2)], "width": 8, "height": 8}}
        for i in range(columns)
        for j in range(rows)
    ]
    return LOOSE | {
        "geometry": {"outer": {"rectangle": {"width": 14 * columns + 40, "height": 14 * rows + 10}}, "holes": holes},
        "edges": {"outer": ["free", "clamped"] * 2, "holes": "free"},
        "device": device,
    }


def compare_holes(bench: Bench, device: Any) -> None:
    plates = perforated_bridge(40, 25, device), perforated_bridge(10, 10, device)
    many, few = (bench.ours(plate | {"pull_in": True}) for plate in plates)
    found = many.result["pull_in"]
    print(
        f"1,000 holes: {found['stats']['triangles']} triangles, {many.megabytes:.0f} MB, "
        f"an estimate of {found['epsilon_error'] / found['epsilon']:.1e}"
    )
    report_ratio("1,000 holes over 100, pull-in", many.cpu, few.cpu, "s")
    many, few = (bench.ours(plate) for plate in plates)
    report_ratio("The same, skeleton", many.cpu, few.cpu, "s")
    many, few = (bench.dry_run(plate) for plate in plates)
    report_ratio("The same, check and dry run", many.cpu, few.cpu, "s")
