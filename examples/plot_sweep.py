"""Submits a sweep over ε, and plots when and where the plate touches down.

Usage: python examples/plot_sweep.py [--server URL] [--out sweep.png]
"""

import argparse

from matplotlib.figure import Figure

import touchdown

REQUEST = {
    "name": "one hole",
    "geometry": {
        "outer": {"rectangle": {"width": 2, "height": 1.6}},
        "holes": [{"circle": {"center": [0.2, 0.3], "radius": 0.2}}],
    },
    "epsilon": {"from": 0.02, "to": 0.1, "count": 17},
}


def plot(result: touchdown.Result) -> Figure:
    runs = [run for run in result["runs"] if run["outcome"] == "touchdown"]
    figure = Figure(figsize=(10, 4), layout="constrained")
    when, where = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    when.plot([run["epsilon"] for run in runs], [run["time"] for run in runs], "o-")
    when.set(xlabel="ε", ylabel="touchdown time")
    for ring in result["skeleton"]["outline"]:
        where.plot(*zip(*ring, strict=True), color="black")
    for branch in result["skeleton"]["branches"]:
        where.plot(*zip(*branch["points"], strict=True), color="silver", zorder=0)
    x, y, epsilon = zip(*[(*at, run["epsilon"]) for run in runs for at in run["touchdown_set"]["points"]], strict=True)
    figure.colorbar(where.scatter(x, y, c=epsilon), label="ε")
    where.set(xlabel="x", ylabel="y", aspect="equal")
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", help="without one, it is solved here")
    parser.add_argument("--out", default="sweep.png")
    arguments = parser.parse_args()
    result = touchdown.Client(arguments.server).submit(REQUEST).wait() if arguments.server else touchdown.solve(REQUEST)
    plot(result).savefig(arguments.out, dpi=150)
