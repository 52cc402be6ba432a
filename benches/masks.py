"""Compares the plates that touchdown reads from seeded random layouts with those that KLayout merges from the same bytes.

Usage: pip install klayout; python3 benches/masks.py --layouts 3000
"""

import argparse
import collections
import json
import math
import random
import tempfile
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

from klayout import db
from server import build, serving

# Of the area. Closing a gap of two grid steps changes it by less.
AGREEMENT = 2e-3
# In square micrometres. KLayout rounds each crossing to the grid, which moves sides of 10 µm by up to 1 nm.
ROUNDING = 0.01
# In square micrometres. Smaller pieces and holes are slivers that one reader may keep and the other close.
SLIVER = 0.05


def random_shape(chance: random.Random, step: int) -> Any:
    """Coordinates are in nanometres, and multiples of `step`, so that many sides abut and many corners touch."""

    def corner() -> Any:
        return db.Point(step * chance.randrange(12), step * chance.randrange(12))

    kind = chance.choice(["box"] * 5 + ["polygon", "path", "circle"])
    if kind == "box":
        start = corner()
        return db.Box(start, start + db.Vector(step * chance.randint(1, 4), step * chance.randint(1, 4)))
    if kind == "polygon":
        return db.Polygon([corner() for _ in range(chance.randint(3, 5))])
    if kind == "path":
        start, turn = corner(), db.Vector(0, step * chance.randint(2, 5))
        knee = start + db.Vector(step * chance.randint(2, 5), 0)
        extension = chance.choice([0, step // 2])
        return db.Path([start, knee, knee + turn], step, extension, extension)
    radius, count, centre = step * chance.uniform(0.6, 2.4), chance.choice([6, 12, 32, 100]), corner()
    angles = (math.tau * index / count for index in range(count))
    return db.Polygon([centre + db.Vector(round(radius * math.cos(a)), round(radius * math.sin(a))) for a in angles])


def write_layout(seed: int, path: Path) -> None:
    chance, layout = random.Random(seed), db.Layout()
    top, part, layer = layout.create_cell("TOP"), layout.create_cell("PART"), layout.layer(1, 0)
    step = chance.choice([1000, 2000, 10_000])
    for cell, count in [(top, chance.randint(2, 9)), (part, chance.randint(1, 2))]:
        for _ in range(count):
            cell.shapes(layer).insert(random_shape(chance, step))
    place = db.Trans(chance.randrange(4), chance.random() < 0.5, step * chance.randrange(12), 0)
    pitches = db.Vector(step * chance.randint(2, 6), 0), db.Vector(0, step * chance.randint(2, 6))
    top.insert(db.CellInstArray(part.cell_index(), place, *pitches, chance.randint(1, 3), chance.randint(1, 2)))
    layout.write(str(path))


def klayout_areas(path: Path) -> list[float]:
    layout = db.Layout()
    layout.read(str(path))
    region = db.Region(layout.cell("TOP").begin_shapes_rec(layout.layer_indexes()[0]))
    # With least coherence, corners that only touch do not join.
    return [polygon.area() * layout.dbu**2 for polygon in region.merged(True, 0).each()]


def verdict(url: str, path: Path) -> str:
    try:
        with urllib.request.urlopen(f"{url}/v1/outlines?cell=TOP", path.read_bytes()) as reply:
            outlines = json.load(reply)
    except urllib.error.HTTPError as error:
        return f"refused: {json.load(error)['detail']}"
    readings = [plate["area"] for plate in outlines["plates"]], klayout_areas(path)
    ours, theirs = (sorted(area for area in areas if area > SLIVER) for areas in readings)
    if len(ours) == len(theirs) and all(
        math.isclose(a, b, rel_tol=AGREEMENT, abs_tol=ROUNDING) for a, b in zip(ours, theirs, strict=True)
    ):
        return "same"
    if not math.isclose(sum(ours), sum(theirs), rel_tol=AGREEMENT):
        return "different area"
    has_note = any(note["code"] == "closed_gaps" for note in outlines["notes"])
    return "joined or parted otherwise, " + ("with a note" if has_note else "in silence")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="by default, a release build is made")
    parser.add_argument("--layouts", type=int, default=3000)
    options = parser.parse_args()
    seeds: dict[str, list[int]] = collections.defaultdict(list)
    with serving(options.binary or build(), workers=0) as server, tempfile.TemporaryDirectory() as folder:
        for seed in range(options.layouts):
            path = Path(folder, f"layout.{['gds', 'oas', 'cif'][seed % 3]}")
            write_layout(seed, path)
            seeds[verdict(server.url, path)].append(seed)
    for outcome, found in seeds.items():
        print(f"{len(found)} {outcome}" + ("" if outcome == "same" else f"; seeds {found[:20]}"))


if __name__ == "__main__":
    main()
