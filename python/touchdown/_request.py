"""A request with Python's shapes and quantities, as the API's JSON. No library is imported to tell its types."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import Error
from ._transport import Transport

Path = tuple[str, ...]

# One of each dimension that a request has, as both pint and the program spell it.
UNITS = [
    "um",
    "V",
    "Pa",
    "Hz",
    "s",
    "N",
    "F",
    "K",
    "1/K",
    "kg/m^3",
    "m/s",
    "m/s^2",
    "Pa*s",
    "Pa*s/m",
    "Pa/m",
    "J/m^2",
    "V/m",
]
# Fields that take an outline with holes, or several; and those that take a plain shape.
REGIONS = {"geometry", "electrode", "anchors", "region"}
SHAPES = {"outer", "holes", "shape"}
# Within these, lengths are bare numbers in the device's unit.
IN_THE_PLANE = REGIONS | {"outline", "steer", "radius"}
# Fewer than would show the rounding of a change of unit.
DIGITS = 14


def as_json(request: Mapping[str, Any], transport: Transport) -> bytes:
    if not isinstance(request, Mapping):
        raise Error(f"A request is a dict, and not a {type(request).__name__}. Read a file with json.load.")
    writer, device = Writer(transport), request.get("device")
    if isinstance(device, Mapping):
        writer.length_unit = writer.write(device.get("length_unit"), ("device", "length_unit"))
    return json.dumps(writer.write(request, ())).encode()


def refuse(path: Path, detail: str) -> Error:
    return Error(detail, {"pointer": "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in path)})


def steps_of(path: Path) -> list[str]:
    """The names on the way, with those within a pointer that `vary` has as a key."""
    return [name for step in path for name in step.split("/") if name and not name.isdigit()]


class Writer:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport
        self.length_unit: Any = None

    def write(self, value: Any, path: Path) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            raise refuse(path, f"This is {value}. Give a finite number.")
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, Mapping):
            return {str(key): self.write(inner, (*path, str(key))) for key, inner in value.items()}
        if hasattr(value, "geom_type") or (type(value).__module__ == "gdstk" and hasattr(value, "points")):
            return self.polygons(value, path)
        if getattr(value, "ndim", 0) == 2 and (steps_of(path) or [""])[-1] in REGIONS | SHAPES:
            return self.shape([self.write(value, (*path, "polygon"))], path)
        if hasattr(value, "dimensionality") and not getattr(value, "ndim", 0):
            return self.quantity(value if hasattr(value, "magnitude") else 1 * value, path)
        if hasattr(value, "tolist") and not hasattr(value, "dimensionality"):
            return self.write(value.tolist(), path)
        if isinstance(value, Sequence) or hasattr(value, "ndim"):
            return self.items(value, path)
        raise refuse(
            path, f"A {type(value).__name__} cannot be sent. Give a number, a text, a list, a dict or a polygon."
        )

    def items(self, values: Any, path: Path) -> Any:
        items = [self.write(item, (*path, str(index))) for index, item in enumerate(values)]
        if path[:1] == ("outline",) and path[-1] in {"layer", "minus", "anchors", "electrode", "stops"}:
            # gdsfactory names a layer by a pair.
            return "/".join(map(str, items)) if all(isinstance(item, int) for item in items) else items
        # gdstk's operations give a list, also of one polygon.
        return items[0] if path == ("geometry",) and len(items) == 1 else items

    def quantity(self, value: Any, path: Path) -> Any:
        names = steps_of(path)
        if value.dimensionless:
            return self.write(value.m_as("degree" if names[-1].endswith("degrees") else ""), path)
        unit = next((unit for unit in UNITS if value.is_compatible_with(unit)), None)
        if unit is None:
            raise refuse(path, f"No field of a request is in {value.units}. Check the unit.")
        text = f"{self.write(value.m_as(unit), path):.{DIGITS}g} {unit}"
        if path == ("device", "length_unit"):
            return {"0.001 um": "nm", "1 um": "um", "1000 um": "mm", "1000000 um": "m"}.get(text, text)
        if unit != "um" or IN_THE_PLANE.isdisjoint(names):
            return text
        if not isinstance(self.length_unit, str):
            # The unit comes with the layout file, so the program converts it.
            return f"={text}"
        return float(f"{(value / type(value)(self.length_unit)).m_as(''):.{DIGITS}g}")

    def polygons(self, value: Any, path: Path) -> Any:
        if hasattr(value, "geoms"):
            return self.items(list(value.geoms), path)
        if hasattr(value, "geom_type"):
            if value.geom_type != "Polygon":
                raise refuse(path, f"A {value.geom_type} has no area. Give a polygon, such as its buffer.")
            return self.shape(
                [[point[:2] for point in ring.coords[:-1]] for ring in (value.exterior, *value.interiors)], path
            )
        if value.repetition.size:
            raise refuse(path, "This polygon has a repetition. Give its copies too, from apply_repetition().")
        corners = [tuple(point) for point in value.points.tolist()]
        if len(set(corners)) == len(corners):
            return self.shape([corners], path)
        # gdstk joins each hole to the outline by a cut, which the program's reader of layouts undoes.
        rows = "".join(f"{x!r} {y!r}\n" for x, y in corners).encode()
        plates = json.loads(self.transport.call("POST", "/v1/outlines", rows, "text/plain"))["plates"]
        if len(plates) != 1:
            raise refuse(path, f"This polygon makes {len(plates)} pieces. Give each on its own.")
        return self.placed(plates[0]["geometry"], path)

    def shape(self, rings: list[Any], path: Path) -> Any:
        outer, *holes = ({"polygon": ring} for ring in rings)
        return self.placed({"outer": outer, "holes": holes}, path)

    def placed(self, geometry: Any, path: Path) -> Any:
        """In the form that the field takes."""
        field = (steps_of(path) or [""])[-1]
        if field not in REGIONS and geometry["holes"]:
            raise refuse(
                path, "This polygon has holes, and only a plain shape fits here. Give it as the whole `geometry`."
            )
        return geometry if field == "geometry" or geometry["holes"] else geometry["outer"]
