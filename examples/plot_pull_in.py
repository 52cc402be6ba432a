"""Sweeps a bridge's length and gap, and plots its pull-in voltage.

Usage: python examples/plot_pull_in.py [--server URL] [--out pull-in.png]
"""

import argparse

import touchdown

LENGTH, GAP = "/geometry/outer/rectangle/width", "/device/gap"
REQUEST = {
    "name": "bridge",
    "geometry": {"outer": {"rectangle": {"width": 300, "height": 50}}},
    "edges": {"outer": ["free", "clamped", "free", "clamped"]},
    "device": {
        "length_unit": "um",
        "youngs_modulus": "160 GPa",
        "poisson_ratio": 0.22,
        "thickness": "2 um",
        "gap": "2 um",
        "stretching": True,
        "fringing": True,
    },
    "pull_in": True,
    "vary": {"grid": {LENGTH: {"from": 200, "to": 500, "count": 7}, GAP: ["1.5 um", "2 um", "2.5 um"]}},
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--server", help="without one, it is solved here")
parser.add_argument("--out", default="pull-in.png")
arguments = parser.parse_args()

result = touchdown.Client(arguments.server).submit(REQUEST).wait() if arguments.server else touchdown.solve(REQUEST)
print(result.tables["variants"].pivot(index=LENGTH, columns=GAP, values="pull_in_voltage").round(2))
result.plot().savefig(arguments.out, dpi=150)
