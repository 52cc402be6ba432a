"""Sets the force that touchdown's model of fringing gives a flat plate beside that of the field in three dimensions.

Ours is the slope of the capacitance at 0 V against the gap. The true one is from NGSolve, by Maxwell's stress in the
middle of the gap, on a cell whose walls are mirrors. A clamped edge has no fringe, so it is a mirror for us too.
Needs ngsolve.
"""

from dataclasses import dataclass, field
from typing import Any

import ngsolve
from netgen import occ
from server import Server, build, serving

VACUUM_PERMITTIVITY = 8.8541878188e-12
# In µm, the air round an open edge. It is far enough to change no figure shown.
FAR = 300.0
Shape = dict[str, Any]


def box(width: float, height: float, x: float = 0, y: float = 0) -> Shape:
    return {"rectangle": {"center": [x, y], "width": width, "height": height}}


@dataclass
class Case:
    name: str
    thickness: float
    gap: float
    outer: Shape
    # Bottom, right, top and left: c for clamped, f for free.
    sides: str
    holes: list[Shape] = field(default_factory=list)
    electrode: Shape | None = None
    # The thickness and permittivity of a dielectric.
    film: tuple[float, float] | None = None
    # How many such cells make our plate, each way.
    cells: tuple[int, int] = (1, 1)


ELL = {"polygon": [[-5, -5], [5, -5], [5, -2], [-2, -2], [-2, 5], [-5, 5]]}
CASES = [
    Case("Square holes of 8 at a pitch of 14", 1, 2.5, box(14, 14), "cccc", [box(8, 8)], cells=(5, 5)),
    Case("Round holes of 6 at 10", 2, 2, box(10, 10), "cccc", [{"circle": {"radius": 3}}], cells=(5, 5)),
    Case("Round holes of 16 at 20", 0.5, 1.5, box(20, 20), "cccc", [{"circle": {"radius": 8}}], cells=(5, 5)),
    Case("Slots of 2 by 20 at 6 by 26", 2, 2, box(6, 26), "cccc", [box(2, 20)], cells=(9, 3)),
    Case("L-shaped holes, 3 wide, at 14", 1, 2, box(14, 14), "cccc", [ELL], cells=(5, 5)),
    Case("Two beams of 4, with a slot of 2", 2, 2, box(60, 10), "fcfc", [box(56, 2)]),
    Case("A cantilever of 30 by 10", 2, 2, box(30, 10), "fffc"),
    Case("A cantilever of 20 by 20", 0.5, 3, box(20, 20), "fffc"),
    Case("A beam of 20 over an electrode of 10", 2, 2, box(10, 20), "fcfc", electrode=box(1e3, 10), cells=(20, 1)),
    Case("The same, of 18", 2, 2, box(10, 20), "fcfc", electrode=box(1e3, 18), cells=(20, 1)),
    Case("The same, flush", 2, 2, box(10, 20), "fcfc", electrode=box(1e3, 20), cells=(20, 1)),
    Case("The same, of 24", 2, 2, box(10, 20), "fcfc", electrode=box(1e3, 24), cells=(20, 1)),
    Case("A beam of 10 over 0.5 of permittivity 7", 1, 1, box(10, 10), "fcfc", film=(0.5, 7), cells=(20, 1)),
]


def prism(shape: Shape, bottom: float, height: float) -> Any:
    plane = occ.WorkPlane(occ.Axes((0, 0, bottom), occ.Z, occ.X))
    if "circle" in shape:
        return plane.Circle(0, 0, shape["circle"]["radius"]).Face().Extrude(height)
    if "rectangle" in shape:
        sizes = shape["rectangle"]
        return plane.MoveTo(*sizes["center"]).RectangleC(sizes["width"], sizes["height"]).Face().Extrude(height)
    plane.MoveTo(*shape["polygon"][0])
    for corner in shape["polygon"][1:]:
        plane.LineTo(*corner)
    return plane.Close().Face().Extrude(height)


def true_force(case: Case) -> float:
    """In µm² of parallel plates."""
    width, height = (case.outer["rectangle"][size] for size in ("width", "height"))
    below, right, above, left = (FAR * (side == "f") for side in case.sides)
    cell = box(width + left + right, height + below + above, (right - left) / 2, (above - below) / 2)
    film, permittivity = case.film or (0.0, 1.0)
    metal = prism(case.outer, film + case.gap, case.thickness)
    for hole in case.holes:
        metal -= prism(hole, film, 9 * case.gap)
    metal.faces.name = "plate"
    metal.edges.maxh = case.gap / 2
    sky = FAR if "f" in case.sides else 3 * max(width, height)
    parts = [prism(cell, film, sky) - metal]
    if case.film:
        parts.append(prism(cell, 0, film).mat("film"))
    if case.electrode:
        sheet = (prism(case.electrode, 0, 1) * prism(cell, 0, 1)).faces.Min(occ.Z)
        sheet.name, sheet.edges.maxh = "electrode", case.gap / 4
        parts += [sheet, prism(cell, -FAR, FAR)]
    else:
        parts[-1].faces.Min(occ.Z).name = "electrode"
    mesh = ngsolve.Mesh(occ.OCCGeometry(occ.Glue(parts)).GenerateMesh(grading=0.5))
    mesh.Curve(3)
    space = ngsolve.H1(mesh, order=3, dirichlet="plate|electrode")
    trial, test = space.TnT()
    weight = mesh.MaterialCF({"film": permittivity}, default=1)
    form = ngsolve.BilinearForm(weight * ngsolve.grad(trial) * ngsolve.grad(test) * ngsolve.dx).Assemble()
    inverse = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    potential = ngsolve.GridFunction(space)
    potential.Set(mesh.BoundaryCF({"plate": 1}, default=0), ngsolve.BND)
    potential.vec.data -= inverse * (form.mat * potential.vec)
    # A weight that is smooth across the gap averages the stress over every plane in it.
    level = (ngsolve.z - film) / case.gap
    spread = ngsolve.IfPos(level * (1 - level), 30 * (level * (1 - level)) ** 2, 0) / case.gap
    x, y, z = ngsolve.grad(potential)
    stress = ngsolve.Integrate(spread * (z * z - x * x - y * y), mesh, order=14)
    return float(stress * (case.gap + film / permittivity) ** 2)


def moved(shape: Shape, x: float, y: float) -> Shape:
    [(kind, sizes)] = shape.items()
    return {kind: [[a + x, b + y] for a, b in sizes] if kind == "polygon" else sizes | {"center": [x, y]}}


def our_force(server: Server, case: Case, has_fringe: bool) -> tuple[float, float]:
    """For one cell, with its uncertainty."""
    (columns, rows), (width, height) = case.cells, (case.outer["rectangle"][size] for size in ("width", "height"))
    centres = [
        (width * (i - (columns - 1) / 2), height * (j - (rows - 1) / 2)) for i in range(columns) for j in range(rows)
    ]
    film, permittivity = case.film or (0.0, 1.0)

    def pull_in(gap: float) -> Any:
        device = {
            "length_unit": "um",
            "youngs_modulus": "160 GPa",
            "poisson_ratio": 0.22,
            "thickness": f"{case.thickness} um",
            "gap": f"{gap} um",
            "fringing": has_fringe,
            "dielectric": case.film and {"thickness": f"{film} um", "relative_permittivity": permittivity},
        }
        holes = [moved(hole, *centre) for hole in case.holes for centre in centres]
        request = {
            "geometry": {"outer": box(width * columns, height * rows), "holes": holes},
            "edges": {"outer": ["free" if side == "f" else "clamped" for side in case.sides], "holes": "free"},
            "electrode": case.electrode,
        }
        return server.solve(request | {"device": device, "pull_in": True, "solver": {"tolerance": 1e-3}})["pull_in"]

    near, far = pull_in(0.999 * case.gap), pull_in(1.001 * case.gap)
    slope = (near["curve"][0]["capacitance_farads"] - far["curve"][0]["capacitance_farads"]) / (0.002 * case.gap)
    force = slope * (case.gap + film / permittivity) ** 2 / (1e-6 * VACUUM_PERMITTIVITY)
    return force / len(centres), 2 * near.get("fringing_error", 0)


def main() -> None:
    print(
        "| Section | Thickness | Gap | True force over parallel plates' | Ours | Error | Stated |\n" + "|---" * 7 + "|"
    )
    with serving(build()) as server:
        for case in CASES:
            (plain, _), (ours, stated), truth = (
                our_force(server, case, False),
                our_force(server, case, True),
                true_force(case),
            )
            print(
                f"| {case.name} | {case.thickness} | {case.gap} | {truth / plain:.3f} | {ours / plain:.3f} "
                f"| {ours / truth - 1:+.1%} | {stated:.1%} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
