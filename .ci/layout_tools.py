"""Checks that files written by KLayout and gdstk give the areas that KLayout finds in them."""

import argparse
import gzip
import json
import math
import os
import random
import shutil
import sys
import tempfile
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gdstk
from klayout import db

LAYERS = (1, 2, 3)
RIGHT_ANGLE = math.pi / 2
# KLayout puts turned shapes back on the grid, and draws round ends as polygons.
TOLERANCE = 2e-3


def repetitions(rng: random.Random) -> list[gdstk.Repetition]:
    offsets = [float(offset) for offset in sorted(rng.sample(range(12, 200, 12), 3))]
    return [
        gdstk.Repetition(3, 2, spacing=(12, 15)),
        gdstk.Repetition(4, 1, spacing=(13, 0)),
        gdstk.Repetition(1, 3, spacing=(0, 14)),
        gdstk.Repetition(2, 3, v1=(14, 3), v2=(-2, 16)),
        gdstk.Repetition(3, 1, v1=(11, -12), v2=(0, 0)),
        gdstk.Repetition(x_offsets=offsets),
        gdstk.Repetition(y_offsets=offsets),
        gdstk.Repetition(offsets=[(offset, rng.randint(-50, 50)) for offset in offsets]),
    ]


def shapes(rng: random.Random) -> Iterator[gdstk.Polygon | gdstk.FlexPath]:
    """Of every form for which OASIS has a record, on the first two layers."""
    width, height = rng.randint(7, 10), rng.randint(2, 3)
    yield gdstk.rectangle((0, 0), (width, height), layer=1)
    yield gdstk.rectangle((0, 0), (height, height), layer=1)
    yield gdstk.Polygon([(0, 0), (6, 0), (6, 2), (2, 2), (2, 5), (0, 5)], layer=1)
    yield gdstk.Polygon([(0, 0), (5.123, 0.7), (4, 4.5), (1.5, 3)], layer=1)
    yield gdstk.ellipse((0, 0), 3, tolerance=1e-3, layer=1)
    for slants in ((0, height), (height, height), (height, -height), (1.3, 0.4)):
        corners = [(0, 0), (width, 0), (width - slants[1], height), (slants[0], height)]
        yield gdstk.Polygon(corners, layer=2).rotate(rng.randrange(4) * RIGHT_ANGLE)
    yield gdstk.Polygon([(0, 0), (4, 0), (0, 4)], layer=2).rotate(rng.randrange(4) * RIGHT_ANGLE)
    yield gdstk.Polygon([(0, 0), (6, 0), (3, 3)], layer=2).rotate(rng.randrange(4) * RIGHT_ANGLE)
    yield gdstk.FlexPath([(0, 0), (6, 0), (6, 5)], 1, ends="flush", simple_path=True, layer=2)
    yield gdstk.FlexPath([(0, 0), (6, 0), (9, 3)], 1, ends="extended", simple_path=True, layer=2)
    yield gdstk.FlexPath([(0, 0), (0, 6)], 1, ends=(1.5, 0.25), simple_path=True, layer=2)


def random_library(seed: int) -> gdstk.Library:
    rng = random.Random(seed)
    library = gdstk.Library()
    top, part = library.new_cell("TOP"), library.new_cell("PART")
    for row, shape in enumerate(shapes(rng)):
        shape.repetition = rng.choice(repetitions(rng))
        top.add(shape.translate(rng.randint(-40, 40), 300 * row))
    part.add(gdstk.Polygon([(0, 0), (4, 0), (4, 1), (1, 3)], layer=3), gdstk.Label("name", (0, 0), layer=9))
    for row, repetition in enumerate(repetitions(rng)):
        turn = rng.choice([0, RIGHT_ANGLE, rng.uniform(0, 6)])
        reference = gdstk.Reference(part, (500, 300 * row), turn, rng.choice([1, 1.5]), rng.random() < 0.5)
        reference.repetition = repetition
        top.add(reference)
    return library


def write_files(seed: int, folder: Path) -> None:
    library = random_library(seed)
    library.write_gds(folder / "gdstk.gds")
    library.write_oas(folder / "repeated.oas", compression_level=0)
    library.write_oas(folder / "repeated_compressed.oas", compression_level=9)
    # gdstk's stubs misspell the option for circles.
    extras: dict[str, Any] = {"circle_tolerance": 2e-3, "standard_properties": True, "validation": "crc32"}
    library.write_oas(folder / "gdstk_circles.oas", **extras)
    (folder / "gdstk.gds.gz").write_bytes(gzip.compress((folder / "gdstk.gds").read_bytes()))

    layout = read_layout(folder / "gdstk.gds")
    for name in ("klayout.gds", "klayout.cif"):
        layout.write(str(folder / name))
    for level, has_blocks in ((0, False), (2, False), (10, True)):
        options = db.SaveLayoutOptions()
        options.oasis_compression_level = level
        options.oasis_write_cblocks = options.oasis_strict_mode = has_blocks
        layout.write(str(folder / f"klayout_{level}.oas"), options)


def read_layout(path: Path) -> db.Layout:
    layout = db.Layout()
    layout.read(str(path))
    return layout


def klayout_area(path: Path, layer: int) -> float:
    layout = read_layout(path)
    region = db.Region(layout.top_cell().begin_shapes_rec(layout.layer(layer, 0)))
    return float(region.merged().area() * layout.dbu**2)


def our_area(server: str, path: Path, layer: int) -> float:
    name = f"L{layer}D0" if path.suffix == ".cif" else f"{layer}/0"
    headers = {"Authorization": f"Bearer {os.environ.get('TOUCHDOWN_TOKEN', '')}"}
    request = urllib.request.Request(f"{server}/v1/outlines?layer={name}", path.read_bytes(), headers)
    with urllib.request.urlopen(request) as reply:
        return float(sum(plate["area"] for plate in json.load(reply)["plates"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--keep", type=Path, help="a folder for the last files that gdstk wrote as OASIS")
    arguments = parser.parse_args()
    worst = 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for seed in range(arguments.seeds):
            write_files(seed, folder)
            for path, layer in ((path, layer) for path in sorted(folder.iterdir()) for layer in LAYERS):
                ours, theirs = our_area(arguments.server, path, layer), klayout_area(path, layer)
                worst = max(worst, abs(ours / theirs - 1))
                if worst > TOLERANCE:
                    sys.exit(f"seed {seed}, {path.name}, layer {layer}: {ours}, where KLayout finds {theirs}")
        for path in folder.glob("repeated*") if arguments.keep else ():
            shutil.copy(path, arguments.keep)
    print(f"The areas agree with KLayout's to {worst:.1e}.")


if __name__ == "__main__":
    main()
