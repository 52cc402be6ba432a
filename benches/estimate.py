"""Checks `time_error` on seeded random plates, against solves of the same plates at the finest tolerance."""

import argparse
import math
import random
import statistics
from typing import Any

from server import build, serving

FINEST = 1e-7


def random_request(seed: int) -> dict[str, Any]:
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
    return {"geometry": {"outer": polygon if seed % 4 else ellipse, "holes": holes}, "epsilon": 10 ** draw(-2, -1.1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plates", type=int, default=40)
    parser.add_argument("--tolerance", type=float, default=1e-5)
    arguments = parser.parse_args()
    errors, ratios = [], []
    with serving(build()) as server:
        for seed in range(arguments.plates):
            run, fine = (
                server.solve(random_request(seed) | {"solver": {"tolerance": tolerance}})["runs"][0]
                for tolerance in (arguments.tolerance, FINEST)
            )
            if run["outcome"] == fine["outcome"] == "touchdown":
                errors.append(abs(run["time"] - fine["time"]))
                ratios.append(errors[-1] / run["time_error"])
            else:
                print(f"Plate {seed}: {run['outcome']}, and {fine['outcome']} when solved finely")
    print(f"{len(errors)} plates: the largest error is {max(errors):.1e}")
    print(f"Error over estimate: median {statistics.median(ratios):.2f}, largest {max(ratios):.2f}")


if __name__ == "__main__":
    main()
