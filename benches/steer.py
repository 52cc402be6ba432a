"""Draws plates with one to three holes, notes where each lands, removes the holes, and asks to land there again."""

import argparse
import json
import math
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from server import build, hardware

Request = dict[str, Any]

# Of the longer side.
ALLOWED_MISS, CLEARANCE = 0.01, 0.025


def solve(binary: Path, request: Request) -> Any:
    command = [str(binary), "solve", "-", "--json", "--workers", "1"]
    return json.loads(
        subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, check=False).stdout
    )


def draw(chance: random.Random) -> Request:
    """A plate 2 across. Its holes may overlap each other or its edge, and are drawn again if so."""
    height, radius = chance.uniform(1.2, 2), chance.uniform(0.08, 0.22)
    outlines: list[Request] = [
        {"rectangle": {"width": 2, "height": height}},
        {"ellipse": {"semi_axes": [1, height / 2]}},
        {"polygon": [[-1, -height / 2], [1, -height / 2], [chance.uniform(0.3, 1), height / 2], [-1, 0.4 * height]]},
    ]
    centres = [[chance.uniform(-1, 1), chance.uniform(-1, 1)] for _ in range(chance.randint(1, 3))]
    holes = [{"circle": {"center": centre, "radius": radius}} for centre in centres]
    edges = chance.choice(
        [
            None,
            None,
            {"outer": "clamped", "holes": "clamped"},
            {"outer": "clamped", "holes": "free", "poisson_ratio": 0.22},
        ]
    )
    epsilon = math.exp(chance.uniform(math.log(0.01), math.log(0.06 if edges else 0.1)))
    return {"geometry": {"outer": chance.choice(outlines), "holes": holes}, "edges": edges, "epsilon": epsilon}


def draw_sound(binary: Path, chance: random.Random) -> tuple[Request, Any]:
    """One whose holes have their clearance, and that lands on points; with its run."""
    count = chance.randint(1, 3)
    while True:
        request = draw(chance)
        if len(request["geometry"]["holes"]) != count:
            continue
        grown = json.loads(json.dumps(request)) | {"epsilon": None}
        for hole in grown["geometry"]["holes"]:
            hole["circle"]["radius"] += 2 * CLEARANCE
        if "runs" in solve(binary, grown):
            run = solve(binary, request)["runs"][0]
            if run["touchdown_set"] and run["touchdown_set"]["kind"] == "points":
                return request, run


def try_case(binary: Path, seed: int) -> tuple[bool, float]:
    """Whether a fresh run hits, and the search's cost in runs."""
    request, run = draw_sound(binary, random.Random(seed))
    holes, targets = request["geometry"]["holes"], run["touchdown_set"]["points"]
    wanted = {"to": targets, "holes": {"count": len(holes), "radius": holes[0]["circle"]["radius"]}}
    found = solve(binary, request | {"geometry": {"outer": request["geometry"]["outer"]}, "steer": wanted})["steer"]
    landed = solve(binary, request | {"geometry": found["geometry"]})["runs"][0]["touchdown_set"] or {
        "points": [[9, 9]]
    }
    pairs = [(landed["points"], targets), (targets, landed["points"])]
    miss = max(min(math.dist(point, other) for other in others) for points, others in pairs for point in points) / 2
    cost = found["cpu_seconds"] / run["stats"]["cpu_seconds"]
    kind = (request["edges"] or {}).get("holes", "navier")
    print(
        f"{seed:4}: {len(holes)} {kind:7} holes, {len(targets)} targets, ε {request['epsilon']:.3f}: miss {miss:6.2%}, {cost:4.0f} runs",
        flush=True,
    )
    return miss <= ALLOWED_MISS, cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=60)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--binary", type=Path, help="a release build by default")
    arguments = parser.parse_args()
    with ThreadPoolExecutor(2) as pool:
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.cases)
        cases = list(pool.map(partial(try_case, arguments.binary or build()), seeds))
    hits, costs = sum(hit for hit, _ in cases), [cost for _, cost in cases]
    print(
        f"{hits} of {len(cases)} hit. The median costs {median(costs):.0f} runs, and the worst {max(costs):.0f}; {hardware()}"
    )


if __name__ == "__main__":
    main()
