"""Times 200 frequencies beside the modes, and a pulse that closes and opens a device beside its step.

It takes the first device of each family in the catalogue. Needs Linux, and shapely.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from layouts import OVERDRIVE
from measure import Bench
from server import ROOT, build, hardware

BIAS = 0.8


def small_signals(bench: Bench, device: dict[str, Any], volts: float) -> str:
    modes = bench.ours(device | {"modes": {"count": 3, "voltage": [0, BIAS * volts]}})
    first = modes.result["modes"][0]["hertz"][0]
    hertz = {"from": first / 100, "to": 3 * first, "count": 200, "spacing": "log"}
    response = bench.ours(device | {"response": {"voltage": BIAS * volts, "hertz": hertz}})
    return f"{response.cpu:.2f} | {response.cpu / modes.cpu:.1f}"


def pulse(bench: Bench, device: dict[str, Any], volts: float) -> str:
    high = OVERDRIVE * volts
    step = bench.ours(device | {"voltage": high})
    off, end = (f"{times * step.result['runs'][0]['time_seconds']} s" for times in (2, 4))
    waveform = {"points": [[0, 0], [0, high], [off, high], [off, 0]], "duration": end, "at": [off]}
    ours = bench.ours(device | {"waveform": waveform})
    closing = ours.result["waveform"]["closing"]
    error = (closing["error_seconds"] or 0) / closing["seconds"]
    return f"{ours.cpu:.1f} | {ours.cpu / step.cpu:.0f} | {error:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", default="1", help="of the catalogue")
    parser.add_argument("--without-pulse", nargs="*", default=[], help="families whose pulse is left out")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared", help="holds catalogue/")
    options = parser.parse_args()

    bench = Bench(build(), options.shared / "peer", 1)
    print(hardware())
    print("| Family | Response | Over the modes | Pulse | Over the step | Error in closing time |\n" + "|---" * 6 + "|")
    command = [sys.executable, options.shared / "catalogue/catalogue.py", options.seed, "1"]
    for device in json.loads(subprocess.check_output(command)):
        family = device["name"].rpartition(" ")[0]
        volts = bench.ours(device | {"pull_in": True}).result["pull_in"]["voltage"]
        in_time = " | |" if family in options.without_pulse else pulse(bench, device, volts)
        print(f"| {family} | {small_signals(bench, device, volts)} | {in_time} |", flush=True)


if __name__ == "__main__":
    main()
