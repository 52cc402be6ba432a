"""Times the data sheets of the catalogue's devices, beside the peer's pull-in of one switch, and judges the dry run.

A sheet is the pull-in, three modes at two biases, a loop up and down, and the answer to a step. Needs Linux, and
shapely, ngsolve and scipy.
"""

import argparse
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from layouts import OVERDRIVE, peer_pull_in
from measure import Bench
from server import ROOT, build, hardware

BIAS = 0.8
QUESTIONS = ("pull_in", "modes", "ramp", "step")
DOUBTS = ("tolerance_not_met", "undecided_outcome")
# A dry run that is off by more than this factor counts as a miss.
DRY_RUN_BOUND = 3


@dataclass
class Job:
    question: str
    seconds: float
    guessed_seconds: float
    faults: list[str]


def faults_of(question: str, result: Any) -> list[str]:
    faults = [doubt for doubt in DOUBTS if doubt in json.dumps(result)]
    if question == "ramp" and not any(own["kind"] in ("release", "short_circuit") for own in result["ramp"]["events"]):
        faults.append("no release")
    if question == "step" and result["runs"][0]["outcome"] != "touchdown":
        faults.append("no touchdown")
    return faults


def sheet(bench: Bench, device: dict[str, Any]) -> Iterator[Job]:
    volts = 0.0
    for question in QUESTIONS:
        fields: dict[str, dict[str, Any]] = {
            "pull_in": {"pull_in": True},
            "modes": {"modes": {"count": 3, "voltage": [0, BIAS * volts]}},
            "ramp": {"ramp": [0, OVERDRIVE * volts, 0]},
            "step": {"voltage": OVERDRIVE * volts},
        }
        request = device | fields[question]
        ours = bench.ours(request)
        volts = volts or ours.result["pull_in"]["voltage"]
        yield Job(question, ours.cpu, bench.dry_run(request).result["cpu_seconds"], faults_of(question, ours.result))


def report(sheets: dict[str, list[Job]], peer_seconds: float) -> None:
    print("\n| Family | Pull-in | Modes | Loop | Step | Median sheet | Slowest |\n" + "|---" * 7 + "|")
    totals = {name: sum(job.seconds for job in jobs) for name, jobs in sheets.items()}
    for family in dict.fromkeys(name.rpartition(" ")[0] for name in sheets):
        names = [name for name in sheets if name.startswith(family)]
        medians = [statistics.median(sheets[name][index].seconds for name in names) for index in range(len(QUESTIONS))]
        own = [totals[name] for name in names]
        print(f"| {family} |", *(f"{seconds:.2f} |" for seconds in [*medians, statistics.median(own), max(own)]))

    median, slowest = statistics.median(totals.values()), max(totals.values())
    sound = sum(not any(job.faults for job in jobs) for jobs in sheets.values())
    print(f"\n{sound} of {len(sheets)} sheets are sound. The peer's pull-in takes {peer_seconds:.2f} s.")
    print(f"Over that: the median sheet {median / peer_seconds:.1f}, the slowest {slowest / peer_seconds:.1f}.")
    ratios = [job.guessed_seconds / job.seconds for jobs in sheets.values() for job in jobs]
    close = sum(1 / DRY_RUN_BOUND <= ratio <= DRY_RUN_BOUND for ratio in ratios)
    print(f"The dry run is within {DRY_RUN_BOUND} times on {close} of {len(ratios)} jobs.")
    print(f"Its guess over the truth ranges from {min(ratios):.2f} to {max(ratios):.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="of the catalogue")
    parser.add_argument("--count", type=int, default=4, help="devices of each family, for each seed")
    parser.add_argument(
        "--shared", type=Path, default=ROOT.parent / "shared", help="holds catalogue/, peer/, reference/"
    )
    options = parser.parse_args()

    bench, sheets = Bench(build(), options.shared / "peer", 1), {}
    print(hardware())
    for seed in options.seeds:
        command = [sys.executable, options.shared / "catalogue/catalogue.py", str(seed), str(options.count)]
        for device in json.loads(subprocess.check_output(command)):
            jobs = sheets[device["name"]] = list(sheet(bench, device))
            cells = (
                f"{job.question} {job.seconds:.2f} ({job.guessed_seconds:.2f}) {' '.join(job.faults)}" for job in jobs
            )
            print(f"{device['name']:26}", *cells, flush=True)
    switch = json.loads((options.shared / "reference/layouts.json").read_text())[0]
    report(sheets, peer_pull_in(Bench(bench.binary, bench.peers, 3), switch).cpu)


if __name__ == "__main__":
    main()
