"""Submits a sweep over ε, and plots when and where the plate touches down. Needs matplotlib.

Usage: python examples/plot_sweep.py [--server URL] [--out sweep.png]
"""

import argparse
import json
import os
import sys
import urllib.error
import urllib.request
from typing import Any

from matplotlib.figure import Figure

REQUEST = {
    "name": "one hole",
    "geometry": {
        "outer": {"rectangle": {"width": 2, "height": 1.6}},
        "holes": [{"circle": {"center": [0.2, 0.3], "radius": 0.2}}],
    },
    "epsilon": {"from": 0.02, "to": 0.1, "count": 17},
}


def call(url: str, body: object = None) -> Any:
    token = os.environ.get("TOUCHDOWN_TOKEN")
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    request = urllib.request.Request(url, None if body is None else json.dumps(body).encode(), headers)
    try:
        with urllib.request.urlopen(request) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as refusal:
        sys.exit(f"{refusal}: {refusal.read().decode()}")
    except urllib.error.URLError as error:
        sys.exit(f"cannot reach {url}: {error.reason}")


def solve(server: str) -> Any:
    job = call(f"{server}/v1/jobs", REQUEST)
    while job["finished_at"] is None:
        job = call(f"{server}/v1/jobs/{job['id']}?wait=30")
    if job["status"] != "succeeded":
        sys.exit(f"the job ended as {job['status']}: {job.get('error', '')}")
    return call(f"{server}/v1/jobs/{job['id']}/result")


def plot(result: Any) -> Figure:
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
    parser.add_argument("--server", default="http://127.0.0.1:8080")
    parser.add_argument("--out", default="sweep.png")
    arguments = parser.parse_args()
    plot(solve(arguments.server.rstrip("/"))).savefig(arguments.out, dpi=150)
