"""Checks the error estimates on seeded random plates, against solves of the same plates at a far finer tolerance.

Each row is one question on one kind of plate. The errors over the tolerance give each level's `typical_error`, and the
errors over the estimates check the indicator's weights. `--constants` prints the fitted constants that each row tests.
"""

import argparse
import math
import random
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from server import Server, build, serving

Request = dict[str, Any]
FINEST = 1e-7
PULL_IN_TOLERANCES = 5
CONSTANTS = {
    "navier": "`typical_error` of each level, `CORNER_ERROR`",
    "held": "`typical_error`, `SMOOTH_WEIGHT`, `LEAST_SENSITIVITY`",
    "sprung": "`CORNER_WEIGHT`, `CUBIC_ERROR`, `TIME_PER_RESPONSE`",
    "stressed": "`CORNER_WEIGHT` in the plane, the wall's `ROWS`",
}


def star(seed: int) -> Request:
    """A star-shaped polygon, often with re-entrant corners, or an ellipse. Either has up to two holes."""
    draw = random.Random(seed).uniform

    def polar(radius: float, turns: float) -> list[float]:
        return [radius * math.cos(math.tau * turns), radius * math.sin(math.tau * turns)]

    corners = int(draw(5, 10))
    polygon = {"polygon": [polar(draw(0.8, 1.3), (i + draw(-0.2, 0.2)) / corners) for i in range(corners)]}
    ellipse = {"ellipse": {"semi_axes": [draw(0.9, 1.3), draw(0.6, 0.9)]}}
    holes = [
        {"circle": {"center": polar(draw(0.2, 0.3), i / 2 + draw(0, 0.1)), "radius": draw(0.04, 0.15)}}
        for i in range(seed % 3)
    ]
    return {"geometry": {"outer": polygon if seed % 4 else ellipse, "holes": holes}}


def held(seed: int) -> Request:
    return star(seed) | {"edges": {"outer": "clamped", "holes": "free", "poisson_ratio": 0.25}}


def sprung(seed: int) -> Request:
    """A perforated paddle between two beams of unequal width, off its axis."""
    draw = random.Random(seed).uniform
    half_width, half_height = draw(30, 60), draw(20, 60)
    outline = []
    for sign in (1, -1):
        y, half, end = draw(-0.6, 0.6) * half_height, draw(1, 4), half_width + draw(20, 80)
        side = [(half_width, -half_height), (half_width, y - half), (end, y - half), (end, y + half)]
        outline += [[sign * x, sign * y] for x, y in [*side, (half_width, y + half), (half_width, half_height)]]
    holes = [
        {"rectangle": {"center": [16 * i - 16, draw(-8, 8)], "width": draw(3, 9), "height": draw(3, 9)}}
        for i in range(seed % 4)
    ]
    return {
        "geometry": {"outer": {"polygon": outline}, "holes": holes},
        "edges": {
            "outer": ["free", "free", "clamped", "free", "free", "free"] * 2,
            "holes": "free",
            "poisson_ratio": 0.22,
        },
    }


def stressed(seed: int) -> Request:
    # Much more would wrinkle some of the paddles.
    stress = 10 ** random.Random(seed).uniform(0.5, 2.3)
    material = {"youngs_modulus": "160 GPa", "poisson_ratio": 0.22, "thickness": "0.5 um", "gap": "1 um"}
    return sprung(seed) | {"device": material | {"length_unit": "um", "stress": f"{stress} MPa"}}


@dataclass
class Row:
    over_tolerance: list[float]
    over_estimate: list[float]

    def add(self, error: float, allowed: float, estimate: float) -> None:
        self.over_tolerance.append(error / allowed)
        self.over_estimate.append(error / estimate)

    def cells(self) -> str:
        ninth = statistics.quantiles(self.over_tolerance, n=10, method="inclusive")[-1]
        return (
            f"{len(self.over_tolerance)} | {ninth:.2f} | {max(self.over_tolerance):.2f} "
            f"| {statistics.median(self.over_estimate):.2f} | {max(self.over_estimate):.2f}"
        )


def check(server: Server, plate: Callable[[int], Request], plates: int, tolerance: float) -> dict[str, Row]:
    rows = {"pull-in": Row([], []), "time": Row([], [])}
    for seed in range(plates):
        solvers = [{"solver": {"tolerance": value}} for value in (tolerance, max(FINEST, tolerance / 100))]
        coarse, fine = (server.solve(plate(seed) | solver | {"pull_in": True})["pull_in"] for solver in solvers)
        error = abs(coarse["epsilon"] - fine["epsilon"])
        rows["pull-in"].add(error, PULL_IN_TOLERANCES * tolerance * fine["epsilon"], coarse["epsilon_error"])
        # From a third above the pull-in voltage to twenty times it.
        load = {"epsilon": fine["epsilon"] / 10 ** random.Random(-seed).uniform(0.12, 1.3)}
        coarse, fine = (server.solve(plate(seed) | solver | load)["runs"][0] for solver in solvers)
        rows["time"].add(abs(coarse["time"] - fine["time"]), tolerance * max(1, fine["time"]), coarse["time_error"])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plates", type=int, default=20)
    parser.add_argument("--tolerance", type=float, default=1e-4)
    parser.add_argument("--constants", action="store_true")
    arguments = parser.parse_args()
    print("| Plates | Question | Count | Error over tolerance: 9 in 10 | Largest | Over estimate: median | Largest |")
    print("|---" * 7 + "|")
    with serving(build()) as server:
        for kind, plate in {"navier": star, "held": held, "sprung": sprung, "stressed": stressed}.items():
            for question, row in check(server, plate, arguments.plates, arguments.tolerance).items():
                print(f"| {kind} | {question} | {row.cells()} |", flush=True)
            if arguments.constants:
                print(f"| | {CONSTANTS[kind]} |")


if __name__ == "__main__":
    main()
