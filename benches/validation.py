"""Prints a table of `docs/performance.md`: touchdown beside values that others have published or measured."""

import json
from collections.abc import Iterator
from typing import Any

from server import ROOT, Server, build, serving

Row = tuple[str, str, float]
BRIDGE = ["free", "clamped", "free", "clamped"]


def plate(width: float, height: float, edges: str | list[str], **device: Any) -> dict[str, Any]:
    geometry = {"outer": {"rectangle": {"width": width, "height": height}}}
    return {"geometry": geometry, "edges": {"outer": edges}, "device": {"length_unit": "um"} | device}


def pull_in(server: Server, request: dict[str, Any]) -> Any:
    return server.solve(request | {"pull_in": True})["pull_in"]


def ansys_beam(server: Server) -> Iterator[Row]:
    beam = {"youngs_modulus": "169 GPa", "poisson_ratio": 0.066, "thickness": "2 um", "gap": "4 um", "fringing": True}
    cases: list[tuple[str, str, dict[str, Any]]] = [
        ("linear", "992", {}),
        ("stretching", "1270", {"stretching": True}),
        ("stretching and 100 MPa", "1408", {"stretching": True, "stress": "100 MPa"}),
    ]
    for name, published, extra in cases:
        yield (
            f"ANSYS's beam, {name}: volts",
            published,
            pull_in(server, plate(100, 20, BRIDGE, **beam, **extra))["voltage"],
        )


def levy_square(server: Server) -> Iterator[Row]:
    square = {
        "youngs_modulus": "100 GPa",
        "poisson_ratio": 0.316,
        "thickness": "1 um",
        "gap": "5 um",
        "stretching": True,
    }
    for load, published in ((17.79, "0.237"), (134.9, "1.121"), (402, "1.902")):
        rest = pull_in(server, plate(100, 100, "clamped", **square, pressure=f"{load} kPa"))["curve"][0]
        yield f"Levy's square, p a⁴ / (E t⁴) = {load}: w / t", published, -5 * rest["u"]


def m_test(server: Server) -> Iterator[Row]:
    silicon = {"youngs_modulus": f"{138 * (1 - 0.28**2)} GPa", "poisson_ratio": 0.28, "gap": "1.05 um"}
    for thickness, stress in ((2.94, 10), (3.01, 10), (2.94, round(10 / (1 - 0.28), 1))):
        sizes = {"thickness": f"{thickness} um", "stress": f"{stress} MPa"}
        bridge = plate(500, 50, BRIDGE, **silicon, **sizes, stretching=True, fringing=True)
        name = f"M-TEST's bridge, {thickness} µm thick, {stress} MPa: volts"
        yield name, "11.1 ± 0.1", pull_in(server, bridge)["voltage"]


def gilberts_bridge(server: Server) -> Iterator[Row]:
    film = {"thickness": "0.1 um", "relative_permittivity": 1}
    beam = {"youngs_modulus": "180.2667 GPa", "poisson_ratio": 0, "thickness": "0.5 um", "gap": "0.6 um"}
    request = plate(80, 10, BRIDGE, **beam, dielectric=film, stretching=True) | {"ramp": [11, 14.5, 18, 14.5, 11]}
    ways = ("up", "up", "up", "down", "down")
    states = server.solve(request)["ramp"]["states"]
    for state, way, published in zip(states, ways, ("0.0722", "0.1451", "0.6", "0.6", "0.0722"), strict=True):
        yield f"Gilbert's bridge, {way} to {state['voltage']:g} V: µm", published, state["deflection"]


def box(bounds: list[float], margin: float = 0) -> dict[str, Any]:
    left, bottom, right, top = bounds
    size = {"width": right - left + 2 * margin, "height": top - bottom + 2 * margin}
    return {"rectangle": {"center": [(left + right) / 2, (bottom + top) / 2]} | size}


def relay(server: Server) -> Iterator[Row]:
    """Its outline is not in this repository."""
    layouts = ROOT.parent / "shared/reference/layouts.json"
    if not layouts.exists():
        return
    request = next(each["request"] for each in json.loads(layouts.read_text()) if each["name"].startswith("relay"))
    layers = [
        {"thickness": "30 nm", "youngs_modulus": "375 GPa", "poisson_ratio": 0.234, "density": "3900 kg/m^3"},
        {"thickness": "120 nm", "youngs_modulus": "145 GPa", "poisson_ratio": 0.272, "density": "4126 kg/m^3"},
    ]
    device = {"length_unit": "um", "gap": "60 nm", "layers": layers, "shear": True}
    [modes] = server.solve(request | {"device": device, "pull_in": False, "modes": {"count": 4}})["modes"]
    for index, published in enumerate(("8.268", "13.88", "13.89", "60.04")):
        yield f"The relay's mode {index + 1}: MHz", published, modes["hertz"][index] / 1e6

    mask = (ROOT.parent / "shared/outlines/nem_relay.gds").read_bytes()
    contacts = [each["bounds"] for each in server.post("/v1/outlines?layer=3/0", mask)["plates"]]
    body = server.post("/v1/outlines?layer=6/0", mask)["plates"][0]["bounds"]
    loop = {
        "device": device | {"fringing": True, "layers": [layers[0] | {"relative_permittivity": 5.7}, layers[1]]},
        "electrode": {"outer": box(body), "holes": [box(contact, margin=0.05) for contact in contacts]},
        "stops": [{"region": [box(contact) for contact in contacts], "height": "25 nm"}],
        "ramp": [0, 5.6, 0],
        "pull_in": False,
    }
    pull_in, release = server.solve(request | loop)["ramp"]["events"]
    yield "The relay's pull-in: volts", "4.5", pull_in["voltage"]
    yield "The relay's release: volts", "3.9", release["voltage"]


def main() -> None:
    print("| Case | Published | Ours | Difference |\n" + "|---" * 4 + "|")
    with serving(build()) as server:
        for source in (ansys_beam, levy_square, m_test, gilberts_bridge, relay):
            for name, published, ours in source(server):
                print(f"| {name} | {published} | {ours:.4g} | {ours / float(published.split()[0]) - 1:+.1%} |")


if __name__ == "__main__":
    main()
