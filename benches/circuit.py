"""Runs each device's circuit model in ngspice, at its default options, beside the full model's data sheet.

Give it a JSON list of devices on standard input, as the catalogue prints them. Needs NumPy.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray
from server import build, hardware

Request = dict[str, Any]
Figures = dict[str, float]

LIMITS = {"pull-in": 0.01, "mode": 0.02, "release": 0.05, "down": 0.05, "time": 0.05}
OVERDRIVE, BIAS = 1.3, 0.8
# Of the voltage at which a plate on its stops shorts, if it does: the highest for the loop.
SHORT_OF_COLLAPSE = 0.95
SWEEP_STEPS = 2000
# Of the gap. A run has landed there, if it meets no stop first.
CLOSED = 0.99
# In switching times: a pulse, and the whole cycle.
PULSE, CYCLE = 5, 15
# Of the model's own pull-in voltage.
OPERATING_POINTS = [0.5, 0.9, 0.99, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.15, 1.2, 1.3]


def solve(binary: Path, request: Request, folder: Path, *flags: str) -> tuple[Any, float]:
    """The result, and the CPU seconds of its solves."""
    command = [str(binary), "solve", "-", "--json", "--workers", "1", *flags]
    ended = subprocess.run(command, input=json.dumps(request), cwd=folder, capture_output=True, text=True, check=True)
    result = json.loads(ended.stdout)
    parts = [result.get(name) for name in ("pull_in", "ramp", "circuit")] + result.get("modes", [])[:1] + result["runs"]
    return result, sum(part["stats"]["cpu_seconds"] for part in parts if part)


def data_sheet(binary: Path, device: Request, folder: Path) -> Figures:
    first, seconds = solve(binary, device | {"pull_in": True}, folder)
    volts = first["pull_in"]["voltage"]
    step, bias = round(OVERDRIVE * volts, 3), round(BIAS * volts, 3)
    questions = {"modes": {"count": 3, "voltage": [0, bias]}, "ramp": [0, step, 0], "voltage": step}
    result, more = solve(binary, device | questions, folder)
    ramp = result["ramp"]
    if len(ramp["states"]) < 3:
        loop = [0, round(SHORT_OF_COLLAPSE * ramp["events"][-1]["voltage"], 3), 0]
        ramp = solve(binary, device | {"ramp": loop}, folder)[0]["ramp"]
    # A plate that shorts as it pulls in has no down state.
    releases = [event["voltage"] for event in ramp["events"] if event["kind"] == "release"]
    return {
        "pull-in": volts,
        "mode": result["modes"][1]["hertz"][0],
        "release": releases[0] if releases else numpy.nan,
        "down": ramp["states"][1]["capacitance_farads"] if releases else numpy.nan,
        "time": result["runs"][0]["time_seconds"],
        "step": step,
        "bias": bias,
        "highest": ramp["states"][1]["voltage"] if releases else step,
        "seconds": seconds + more,
    }


def simulate(folder: Path, model: str, source: str, analysis: str, vector: str) -> tuple[NDArray[numpy.float64], float]:
    """The analysis's scale and the vector; and the CPU seconds."""
    name = re.findall(r"^\.subckt (\w+)", model, re.MULTILINE)[0]
    control = f".control\n{analysis}\nwrdata data.txt {vector}\nquit\n.endc\n.end\n"
    (folder / "bench.cir").write_text(f"bench\n{model}\nV1 e 0 {source}\nX1 e 0 d {name}\n{control}")
    (folder / "data.txt").unlink(missing_ok=True)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(["ngspice", "-b", "bench.cir"], cwd=folder, capture_output=True, check=True, timeout=300)
    return numpy.loadtxt(folder / "data.txt").T, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def in_ngspice(folder: Path, full: Figures, touch: float, gap: float) -> Figures:
    """`touch` is the model's position at first contact. The `gap` is in the unit of the deflection."""
    model, highest, time = (folder / "out/model.cir").read_text(), full["highest"], full["time"]
    run, stride, found = partial(simulate, folder), full["highest"] / SWEEP_STEPS, {}
    (volts, way), _ = run(model, "0", f"dc V1 0 {highest} {stride}", "v(x1.x)")
    found["pull-in"] = volts[numpy.argmax(way >= touch)]
    ways = [run(model, str(share * found["pull-in"]), "op", "v(x1.x)")[0][1] for share in OPERATING_POINTS]
    found["wrong"] = sum((way >= touch) != (share > 1) for way, share in zip(ways, OPERATING_POINTS, strict=True))
    (volts, way), _ = run(model, "0", f"dc V1 {highest} 0 {-stride}", "v(x1.x)")
    found["release"] = volts[numpy.argmax(way < touch / 1.001)]
    (volts, charge), _ = run(
        model, "0", f"dc V1 0 {highest * 1.0001} {highest / 10}", "v(x1.q0)*@c.x1.cq0[capacitance]"
    )
    found["down"] = charge[-1] / volts[-1]
    # The full model's frequency is the undamped one, so the gas is taken out.
    in_vacuum = re.sub(r"^By .*(\n\+.*)*", "Ry y 0 1", model, flags=re.MULTILINE)
    sweep = f"ac lin 2001 {0.5 * full['mode']} {1.5 * full['mode']}"
    (hertz, amplitude), _ = run(in_vacuum, f"{full['bias']} AC 1", sweep, "mag(v(x1.x))")
    found["mode"] = hertz[numpy.argmax(amplitude)]
    pulse = f"PULSE(0 {full['step']} 0 {time / 1e3} {time / 1e3} {PULSE * time} 1)"
    closed = f"v(x1.x)/{touch} v(d)/{CLOSED * gap}"
    (seconds, way, _, deflection), found["seconds"] = run(model, pulse, f"tran {time / 50} {CYCLE * time}", closed)
    way = numpy.maximum(way, deflection)
    first = int(numpy.argmax(way >= 1))
    found["time"] = numpy.interp(1, way[first - 1 : first + 1], seconds[first - 1 : first + 1])
    return found


def compare(binary: Path, device: Request) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        full = data_sheet(binary, device, folder)
        result, seconds = solve(binary, device | {"circuit": {"up_to": full["step"]}}, folder, "--out", "out")
        states = result["circuit"]["model"]["states"]
        touch = min(own["position"] for own in states if own["touches"] and own["position"] > 0)
        found = in_ngspice(folder, full, touch, float(device["device"]["gap"].removesuffix("um")))
    errors = {figure: found[figure] / full[figure] - 1 for figure in LIMITS}
    cells = [device["name"], *(f"{error:.1%}" for error in errors.values())]
    cells += [f"{found['seconds']:.2f}", f"{seconds / full['seconds']:.1f}", str(found["wrong"])]
    print("|", " | ".join(cells), "|", flush=True)
    is_near = all(numpy.isnan(full[figure]) or abs(errors[figure]) <= limit for figure, limit in LIMITS.items())
    return is_near and not found["wrong"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="a release build by default")
    binary = (parser.parse_args().binary or build()).resolve()
    print(
        "| Device |", " | ".join(LIMITS), "| Cycle (s) | Making over the sheet | Wrong operating points |", flush=True
    )
    with ProcessPoolExecutor(2) as pool:
        passes = list(pool.map(partial(compare, binary), json.load(sys.stdin)))
    print(f"{sum(passes)} of {len(passes)} are within the limits, on {hardware()}")


if __name__ == "__main__":
    main()
