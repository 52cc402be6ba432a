"""Sets the damping that touchdown gives a plate beside that of Stokes flow round it, with and without `gas_losses`.

The true one is the power that NGSolve's flow takes, in a quarter of one hole's cell or in half of a beam's
cross-section. Ours is from the quality factor of the first mode of a heavy plate of many cells, or of a long beam,
which moves each cell or section almost as a whole. Needs ngsolve.
"""

import math
from dataclasses import dataclass
from typing import Any

import ngsolve
from netgen import occ
from server import Server, build, serving

VISCOSITY = 1.83e-5
# In kg/m³. So heavy a plate rings, and slowly enough that the gas is not compressed.
DENSITY = 1e9
# Along each side of the plate; and a beam's length in widths.
CELLS = 20
WIDTHS = 100


@dataclass
class Case:
    """In µm. A beam has no hole, and its pitch is its width."""

    name: str
    thickness: float
    gap: float
    pitch: float
    hole: float = 0
    is_round: bool = True

    def hole_area(self) -> float:
        return self.hole**2 * (math.pi / 4 if self.is_round else 1)


CASES = [
    Case("Round holes of 8 at a pitch of 22", 1, 2, 22, 8),
    Case("Square holes of 8 at 14", 1, 2.5, 14, 8, is_round=False),
    Case("Round holes of 8 at 14", 1, 2.5, 14, 8),
    Case("Round holes of 16 at 20", 0.5, 1.5, 20, 16),
    Case("Square holes of 16 at 20", 2, 1.5, 20, 16, is_round=False),
    Case("Square holes of 3 at 10", 10, 2, 10, 3, is_round=False),
    Case("Round holes of 4 at 20", 2, 1, 20, 4),
    Case("A beam of 4", 2, 2, 4),
    Case("A beam of 3", 1, 2.5, 3),
    Case("A beam of 20", 2, 2, 20),
]


def power(mesh: Any, held: dict[str, str], order: int) -> float:
    """Per unit of viscosity, as the plate rises at a unit speed. `held` names the walls for each component."""
    space = ngsolve.VectorH1(mesh, order=order, **held) * ngsolve.H1(mesh, order=order - 1)
    (velocity, pressure), (test, test_pressure) = space.TnT()
    friction = ngsolve.InnerProduct(ngsolve.grad(velocity), ngsolve.grad(test))
    balance = friction - ngsolve.div(velocity) * test_pressure - ngsolve.div(test) * pressure
    form = ngsolve.BilinearForm(balance * ngsolve.dx).Assemble()
    flow = ngsolve.GridFunction(space)
    flow.components[0].Set(ngsolve.CF((0,) * (mesh.dim - 1) + (1,)), definedon=mesh.Boundaries("plate"))
    flow.vec.data -= form.mat.Inverse(space.FreeDofs(), inverse="umfpack") * (form.mat * flow.vec)
    return float(ngsolve.InnerProduct(form.mat * flow.vec, flow.vec))


def true_cell(case: Case) -> float:
    half, top = case.pitch / 2, case.gap + case.thickness
    air = occ.Box((0, 0, 0), (half, half, top + case.pitch))
    for axis, name in ((occ.X, "across_x"), (occ.Y, "across_y")):
        air.faces.Min(axis).name = air.faces.Max(axis).name = name
    air.faces.Min(occ.Z).name = "floor"
    plane = occ.WorkPlane()
    hole = plane.Circle(0, 0, case.hole / 2) if case.is_round else plane.RectangleC(case.hole, case.hole)
    plate = occ.Box((-half, -half, case.gap), (case.pitch, case.pitch, top)) - hole.Face().Extrude(2 * top)
    plate.faces.name = "plate"
    plate.edges.maxh = min(case.gap, case.hole / 2) / 2.5
    mesh = ngsolve.Mesh(occ.OCCGeometry(air - plate).GenerateMesh(grading=0.7))
    mesh.Curve(3)
    held = {"dirichletx": "floor|plate|across_x", "dirichlety": "floor|plate|across_y", "dirichletz": "floor|plate"}
    return 4 * power(mesh, held, 3) / case.pitch


def true_beam(case: Case) -> float:
    far = 30 * max(case.pitch, case.gap)
    air = occ.WorkPlane().Rectangle(far, far).Face()
    air.edges.Min(occ.X).name = "mirror"
    air.edges.Min(occ.Y).name = "floor"
    plate = occ.WorkPlane().MoveTo(-1, case.gap).Rectangle(1 + case.pitch / 2, case.thickness).Face()
    plate.edges.name = "plate"
    plate.vertices.maxh = case.gap / 20
    mesh = ngsolve.Mesh(occ.OCCGeometry(air - plate, dim=2).GenerateMesh(grading=0.4))
    return 2 * power(mesh, {"dirichletx": "floor|plate|mirror", "dirichlety": "floor|plate"}, 4)


def our_damping(server: Server, case: Case, has_losses: bool) -> float:
    """For each unit of length of a beam or of a row of cells, over the viscosity."""
    size = {"radius": case.hole / 2} if case.is_round else {"width": case.hole, "height": case.hole}
    rows = CELLS if case.hole else 1
    array = {"shape": {"circle" if case.is_round else "rectangle": size}, "count": [rows, rows]}
    holes = [{"array": array | {"pitch": [case.pitch] * 2}}] if case.hole else []
    length = case.pitch * (rows if case.hole else WIDTHS)
    sides = "simply_supported" if case.hole else "free"
    device = {
        "length_unit": "um",
        "youngs_modulus": "160 GPa",
        "poisson_ratio": 0.22,
        "density": f"{DENSITY} kg/m^3",
        "thickness": f"{case.thickness} um",
        "gap": f"{case.gap} um",
        "gas": {"mean_free_path": "0 nm"},
        "gas_losses": has_losses,
    }
    request = {
        "geometry": {"outer": {"rectangle": {"width": length, "height": rows * case.pitch}}, "holes": holes},
        "edges": {"outer": [sides, "simply_supported"] * 2, "holes": "free"},
    }
    [modes] = server.solve(request | {"device": device, "modes": {}, "solver": {"tolerance": 1e-3}})["modes"]
    mass = DENSITY * 1e-12 * case.thickness * (case.pitch - case.hole_area() / case.pitch)
    return float(mass * math.tau * modes["hertz"][0] / modes["quality_factors"][0] / VISCOSITY)


def main() -> None:
    print("| Section, in µm | Thickness | Gap | Error without `gas_losses` | With |\n" + "|---" * 5 + "|")
    with serving(build()) as server:
        for case in CASES:
            truth = true_cell(case) if case.hole else true_beam(case)
            without, with_losses = (our_damping(server, case, has_losses) / truth - 1 for has_losses in (False, True))
            print(f"| {case.name} | {case.thickness} | {case.gap} | {without:+.0%} | {with_losses:+.0%} |", flush=True)


if __name__ == "__main__":
    main()
