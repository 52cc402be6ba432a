"""pint's quantities, as the program spells them."""

from __future__ import annotations

import math
from typing import Any

# One of each dimension that a request has, as both pint and the program spell it.
UNITS = [
    "um",
    "V",
    "Pa",
    "Hz",
    "s",
    "N",
    "F",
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
# A temperature keeps its scale, since it may be a difference, such as a standard deviation.
SCALES = {"kelvin": "K", "degree_Celsius": "degC", "delta_degree_Celsius": "degC"}
DEGREES = "degree"
# In micrometres.
LENGTH_UNITS = {"nm": 1e-3, "um": 1, "µm": 1, "mm": 1e3, "cm": 1e4, "m": 1e6, "mil": 25.4, "in": 25400}
# Fewer than would show the rounding of a change of unit.
DIGITS = 14


def rounded(number: Any) -> float:
    return float(f"{float(number):.{DIGITS}g}")


def number_and_unit(quantity: Any) -> tuple[float, str]:
    """Raises `ValueError` for what no field takes."""
    if format(quantity.units, "D") == "mil":
        raise ValueError("pint's mil is an angle. Its thousandth of an inch is the thou.")
    if scale := SCALES.get(format(quantity.units, "D")):
        return rounded(quantity.magnitude), scale
    if quantity.is_compatible_with("K"):
        raise ValueError(f"This temperature is in {quantity.units}. Give it in K or degC.")
    has_angle = "radian" in format(quantity.to_root_units().units, "D")
    if quantity.dimensionless:
        unit = DEGREES if has_angle else ""
        return rounded(quantity.m_as(unit)), unit
    for unit in UNITS:
        if quantity.is_compatible_with(unit):
            # pint takes a radian a second for a hertz.
            return rounded(quantity.m_as(unit) / (math.tau if has_angle and unit == "Hz" else 1)), unit
    raise ValueError(f"No field of a request is in {quantity.units}. Check the unit.")
