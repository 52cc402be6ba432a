"""Writes `src/numerics/model/fringing/table.txt`: the capacitance that one edge of a bar adds to the parallel-plate one.

The bars are endless, lie in a row at a gap of 1 over a ground plane, and have a thickness t, a width w and slots s
between them. Laplace's equation is solved on half a period with quadratic elements that shrink towards the corners.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

Vector = NDArray[np.float64]

# The natural logarithms of t, w and s.
THICKNESSES, WIDTHS, SLOTS = range(-5, 8), range(-3, 10), range(-3, 13)
# With these the capacitance is right to about 0.1%.
GROWTH, FINEST = 3.0, 0.003
LINE_STIFFNESS = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3
LINE_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30


def graded(length: float, finest: float) -> Vector:
    """The sizes of elements that grow from a corner until they fill `length`."""
    sizes = GROWTH ** np.arange(np.ceil(np.log(length / finest) / np.log(GROWTH)))
    return np.asarray(sizes * length / sizes.sum())


def line_matrices(sizes: Vector) -> tuple[sparse.csr_array, sparse.csr_array]:
    nodes = 2 * np.arange(len(sizes))[:, None] + np.arange(3)
    places = np.repeat(nodes, 3, axis=1).ravel(), np.tile(nodes, 3).ravel()
    stiffness, mass = np.outer(1 / sizes, LINE_STIFFNESS), np.outer(sizes, LINE_MASS)
    return sparse.csr_array((stiffness.ravel(), places)), sparse.csr_array((mass.ravel(), places))


def edge_capacitance(thickness: float, width: float, slot: float) -> float:
    finest = FINEST * min(1, width, slot, 10 * thickness)
    bar, gap, half_side = graded(width / 2, finest), graded(1, finest), graded(thickness / 2, finest)
    across = np.concatenate([bar[::-1], graded(slot / 2, finest)])
    upward = np.concatenate([gap[::-1], half_side, half_side[::-1], graded(2 * (width + slot), finest)])
    (stiffness_x, mass_x), (stiffness_y, mass_y) = line_matrices(across), line_matrices(upward)
    matrix = sparse.csr_array(sparse.kron(stiffness_x, mass_y) + sparse.kron(mass_x, stiffness_y))

    # The ground is at 1 and the bar at 0, so that the large elements far from the ground hold little rounding.
    potential = np.full((2 * len(across) + 1, 2 * len(upward) + 1), np.nan)
    potential[:, 0] = 1
    potential[: 2 * len(bar) + 1, 2 * len(gap) : 2 * len(gap) + 4 * len(half_side) + 1] = 0
    is_free = np.isnan(potential.ravel())
    values = np.nan_to_num(potential.ravel())
    values[is_free] = spsolve(matrix[is_free][:, is_free], -(matrix @ values)[is_free])
    return float(values @ matrix @ values - width / 2)


def row(logarithms: tuple[int, int]) -> str:
    capacitances = (edge_capacitance(*np.exp([*logarithms, slot])) for slot in SLOTS)
    return " ".join(f"{np.log(capacitance):.4f}" for capacitance in capacitances)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        sys.stdout.writelines(line + "\n" for line in pool.map(row, product(THICKNESSES, WIDTHS)))
