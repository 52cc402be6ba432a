"""A request with Python's shapes and quantities, as the API's JSON. No library is imported to tell its types."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import Error
from ._quantities import DEGREES, LENGTH_UNITS, number_and_unit, rounded
from ._transport import Transport

Path = tuple[str, ...]

# Fields that take an outline with holes, or several; and those that take a plain shape.
REGIONS = {"geometry", "electrode", "anchors", "region"}
SHAPES = {"outer", "holes", "shape"}
# Within these, lengths are bare numbers in the device's unit.
IN_THE_PLANE = REGIONS | {"outline", "steer", "radius"}
# Of `outline`: the fields that name layers, and those that do so for each of several entries.
LAYERS = {"layer", "minus", "anchors", "anchors_minus", "electrode", "electrode_minus", "stops"}
LAYERS_OF_EACH = {"regions", "electrodes"}
LENGTH_UNIT_FIELDS = {("device", "length_unit"), ("outline", "unit")}
NO_ORDER = (
    "The sides and holes of a gdstk polygon with holes have no order. Give one kind and hold the plate by `anchors`, "
    "or give the `outer` and the `holes` of the `geometry` apart."
)


def as_json(request: Mapping[str, Any], transport: Transport) -> bytes:
    if not isinstance(request, Mapping):
        raise Error(f"A request is a dict, and not a {type(request).__name__}. Read a file with json.load.")
    writer, device = Writer(transport), request.get("device")
    if isinstance(device, Mapping):
        writer.length_unit = writer.write(device.get("length_unit"), ("device", "length_unit"))
    written = writer.write(request, ())
    if writer.has_cut_plate and isinstance(written.get("edges"), dict):
        for field in ("outer", "holes"):
            if isinstance(written["edges"].get(field), list):
                raise refuse(("edges", field), NO_ORDER)
    return json.dumps(written).encode()


def refuse(path: Path, detail: str) -> Error:
    return Error(detail, {"pointer": "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in path)})


def steps_of(path: Path) -> list[str]:
    """The names on the way, with those within a pointer that `vary` has as a key."""
    return [name for step in path for name in step.split("/") if name and not name.isdigit()]


def field_of(path: Path) -> str:
    return (steps_of(path) or [""])[-1]


def layer_name(layer: Any) -> Any:
    """From a pair of numbers, one of gdsfactory's layers, or a list of any of these."""
    if hasattr(layer, "datatype"):
        return f"{layer.layer}/{layer.datatype}"
    if hasattr(layer, "tolist"):
        layer = layer.tolist()
    if isinstance(layer, str) or not isinstance(layer, Sequence):
        return layer
    return "/".join(map(str, layer)) if is_pair(layer) else ",".join(str(layer_name(own)) for own in layer)


def is_pair(layer: Sequence[Any]) -> bool:
    return len(layer) == 2 and all(hasattr(own, "__index__") and not hasattr(own, "datatype") for own in layer)


def layer_names(layers: Any) -> Any:
    """For one entry, for each in order, or for each by its name."""
    if isinstance(layers, Mapping):
        return {name: layer_name(layer) for name, layer in layers.items()}
    is_list = isinstance(layers, Sequence) and not isinstance(layers, str) and not is_pair(layers)
    return [layer_name(layer) for layer in layers] if is_list else layer_name(layers)


def from_numpy(number: Any) -> Any:
    if number.dtype.kind == "m":
        return f"{float(number / number.dtype.type(1, 's'))!r} s"
    # A float32 is the decimal that it prints as.
    return float(str(number)) if number.dtype.kind == "f" else number.item()


class Writer:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport
        self.length_unit: Any = None
        self.has_cut_plate = False

    def write(self, value: Any, path: Path) -> Any:
        if len(path) == 2 and path[0] == "outline" and path[1] in LAYERS | LAYERS_OF_EACH:
            value = layer_name(value) if path[1] in LAYERS else layer_names(value)
        if isinstance(value, float) and not math.isfinite(value):
            raise refuse(path, f"This is {value}. Give a finite number.")
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, Mapping):
            return {str(key): self.write(inner, (*path, str(key))) for key, inner in value.items()}
        if hasattr(value, "geom_type") or (type(value).__module__ == "gdstk" and hasattr(value, "points")):
            return self.polygons(value, path)
        if hasattr(value, "to_numpy"):
            return self.write(value.to_numpy(), path)
        if getattr(value, "ndim", 0) == 2 and field_of(path) in REGIONS | SHAPES:
            return self.shape([self.write(value, (*path, "polygon"))], path)
        if hasattr(value, "dimensionality") and not getattr(value, "ndim", 0):
            return self.quantity(value if hasattr(value, "magnitude") else 1 * value, path)
        if isinstance(value, Sequence) or getattr(value, "ndim", 0) > 0:
            return self.items(value, path)
        if hasattr(value, "dtype"):
            return self.write(from_numpy(value), path)
        raise refuse(
            path, f"A {type(value).__name__} cannot be sent. Give a number, a text, a list, a dict or a polygon."
        )

    def items(self, values: Any, path: Path) -> Any:
        items = [self.write(item, (*path, str(index))) for index, item in enumerate(values)]
        takes_shapes = field_of(path) in REGIONS | SHAPES and path[0] not in {"vary", "outline"}
        leaves = (leaf for item in items for leaf in (item if isinstance(item, list) else [item]))
        if not takes_shapes or not any(isinstance(leaf, dict) for leaf in leaves):
            return items
        # gdstk's operations and shapely's give several polygons, also where there is one.
        shapes = [shape for item in items for shape in (item if isinstance(item, list) else [item])]
        if path[-1] not in {"geometry", "outer", "shape"}:
            return shapes
        if len(shapes) != 1:
            raise refuse(path, f"Here are {len(shapes)} pieces, and this takes one polygon. Join them, or pick one.")
        return shapes[0]

    def quantity(self, value: Any, path: Path) -> Any:
        try:
            number, unit = number_and_unit(value)
        except ValueError as fault:
            raise refuse(path, str(fault)) from None
        text, names = f"{number!r} {unit}", steps_of(path)
        if unit == DEGREES and not any(name == "parameters" or name.endswith("degrees") for name in names):
            raise refuse(path, f"{value} is an angle, and this field takes none. Check its unit.")
        if unit in {"", DEGREES} or not math.isfinite(number):
            return self.write(number, path)
        if path in LENGTH_UNIT_FIELDS:
            return next((name for name, size in LENGTH_UNITS.items() if (number, unit) == (size, "um")), text)
        if unit != "um" or "parameters" in names or IN_THE_PLANE.isdisjoint(names):
            return text
        size = LENGTH_UNITS.get(self.length_unit) if isinstance(self.length_unit, str) else None
        # The program works out a formula in any unit, also in that of a layout file.
        return rounded(number / size) if size else f"={text}"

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
        reply = self.transport.call("POST", "/v1/outlines?keep_polygons=true", rows, "text/plain")
        plates = json.loads(reply)["plates"]
        if len(plates) != 1:
            raise refuse(path, f"This polygon makes {len(plates)} pieces. Give each on its own.")
        self.has_cut_plate |= path[0] == "geometry"
        return self.placed(plates[0]["geometry"], path)

    def shape(self, rings: list[Any], path: Path) -> Any:
        outer, *holes = ({"polygon": ring} for ring in rings)
        return self.placed({"outer": outer, "holes": holes}, path)

    def placed(self, geometry: Any, path: Path) -> Any:
        """In the form that the field takes."""
        field = field_of(path)
        if field not in REGIONS and geometry["holes"]:
            raise refuse(
                path, "This polygon has holes, and only a plain shape fits here. Give it as the whole `geometry`."
            )
        return geometry if field == "geometry" or geometry["holes"] else geometry["outer"]
