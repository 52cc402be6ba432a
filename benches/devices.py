"""The part of `solver.py` on real devices: the reference cases, and the heavy questions on real layouts."""

import json
from pathlib import Path
from typing import Any

from layouts import LOOSE, peer_pull_in
from measure import Bench

FILM = {"thickness": "0.15 um", "relative_permittivity": 3.9}
GOLD = {"density": "19300 kg/m^3"}
# The file of references has further parts, and plates of several thicknesses, which the model leaves out.
MODELLED_PARTS = ("statics", "contact", "dynamics", "thin", "section")
# In units of the pull-in voltage.
LOOP = (0, 1.3, 0)


def value_at(result: Any, path: str) -> Any:
    """A word in place of an index picks the first event of that kind."""
    for part in path.split("/"):
        if not isinstance(result, list):
            result = result[part]
        else:
            result = result[int(part)] if part.isdigit() else next(event for event in result if event["kind"] == part)
    return result


def heavy_questions(bench: Bench, layouts: list[Any], relay_file: Path) -> dict[str, dict[str, Any]]:
    switch, relay = (next(each for each in layouts if each["name"].startswith(name)) for name in ("switch", "relay"))
    contacts = bench.outlines(relay_file, "layer=3/0")["plates"]

    def loop(layout: Any) -> Any:
        return layout["request"] | LOOSE | {"pull_in": False, "ramp": [share * layout["voltage"] for share in LOOP]}

    golden = switch["request"] | LOOSE | {"pull_in": False, "device": switch["request"]["device"] | GOLD}
    return {
        "Pull-in of the switch": switch["request"] | LOOSE,
        "Six modes of the switch": golden | {"modes": {"count": 6}},
        "A run of the switch in air": golden
        | {"device": golden["device"] | {"gas": "air"}, "voltage": max(LOOP) * switch["voltage"]},
        "A loop of the switch on a dielectric": loop(switch)
        | {"device": switch["request"]["device"] | {"dielectric": FILM}},
        "A loop of the relay on its contacts": loop(relay)
        | {"stops": [{"region": contact["geometry"], "height": "25 nm"} for contact in contacts]},
    }


def compare(bench: Bench, cases_file: Path, layouts: list[Any], relay_file: Path) -> None:
    peer = peer_pull_in(bench, layouts[0])
    print(f"The peer's pull-in of the {layouts[0]['name']} takes {peer.cpu:.2f} s.\n")
    print("| Case | CPU s | Over that | MB | Worst error over its bound |\n" + "|---" * 5 + "|")
    heavy = heavy_questions(bench, layouts, relay_file).items()
    cases = [case for case in json.loads(cases_file.read_text()) if case["part"] in MODELLED_PARTS]
    cases = [case for case in cases if "regions" not in case["request"].get("device", {})]
    for case in cases + [{"name": name, "request": request} for name, request in heavy]:
        ours = bench.ours(case["request"], None if "expected" in case else 1)
        shares = [abs(value_at(ours.result, path) / true - 1) / bound for path, true, bound in case.get("expected", [])]
        worst = f"{max(shares):.2f}" if shares else ""
        print(
            f"| {case['name']} | {ours.cpu:.2f} | {ours.cpu / peer.cpu:.2f} | {ours.megabytes:.0f} | {worst} |",
            flush=True,
        )
    print()
