"""Searches for the coefficients of the time stepper in src/numerics/solve/imex.rs.

The scheme is an implicit-explicit Runge-Kutta method for u' = L u + f(u) whose stages all solve with the
same matrix and whose last stage is the result. It must meet the 21 conditions of order four. The freedom
that is left is spent on the error of long steps for a strip of plate, taken at several phases of a run.

    python scripts/design_stepper.py [STAGES] [FIRST_SEED] [SEEDS]     (needs numpy and scipy)
"""

import sys
from collections.abc import Callable
from itertools import combinations_with_replacement
from math import prod
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

Array = np.ndarray[Any, np.dtype[np.float64]]
Tree = tuple[str, tuple["Tree", ...]]

MODES = np.arange(1, 96, 2)
GRID = (np.arange(96) + 0.5) / 96 * np.pi / 2
TO_GRID = np.sin(np.outer(MODES, GRID))
TO_MODES = TO_GRID.T * 2 / len(GRID)


def trees(order: int) -> list[Tree]:
    """Elementary differentials: "L" takes one argument, and a derivative of "f" any number."""
    if order == 1:
        return [("f", ())]
    smaller = [tree for lower in range(1, order) for tree in trees(lower)]
    groups = (group for count in range(1, order) for group in combinations_with_replacement(smaller, count))
    found: list[Tree] = [("f", group) for group in groups if sum(map(size, group)) == order - 1]
    return found + [("L", (tree,)) for tree in trees(order - 1)]


def size(tree: Tree) -> int:
    return 1 + sum(map(size, tree[1]))


def density(tree: Tree) -> int:
    return size(tree) * prod(map(density, tree[1]))


def tableaux(x: Array, stages: int) -> tuple[Array, Array]:
    """The implicit and explicit tableaux of a batch of parameters. Equal row sums keep steady states."""
    implicit, explicit = np.zeros((2, len(x), stages + 1, stages + 1))
    rows, columns = np.tril_indices(stages, -1)
    diagonal = np.arange(1, stages + 1)
    implicit[:, diagonal, diagonal] = x[:, :1]
    implicit[:, rows + 1, columns + 1], explicit[:, rows + 1, columns + 1] = np.split(x[:, 1:], 2, axis=1)
    explicit[:, :, 0] = implicit.sum(2) - explicit.sum(2)
    return implicit, explicit


def weights(tree: Tree, implicit: Array, explicit: Array) -> Array:
    product = np.ones(implicit.shape[:2])
    for child in tree[1]:
        product = product * weights(child, implicit, explicit)
    return np.asarray(np.einsum("bij,bj->bi", implicit if tree[0] == "L" else explicit, product))


def load(modes: Array) -> Array:
    return np.asarray(-(np.maximum(1 + modes @ TO_GRID, 0.02) ** -2.0) @ TO_MODES)


def step(implicit: Array, explicit: Array, start: Array, z: Array, force: Callable[[Array], Array]) -> Array:
    """One step of length 1 of u' = z u + force(u), for each scheme of the batch."""
    values, forces = [np.broadcast_to(start, (len(implicit), *start.shape))], []
    for i in range(1, implicit.shape[1]):
        forces.append(force(values[-1]))
        known = start + np.einsum("bj,jb...->b...", explicit[:, i, :i], np.array(forces))
        known += z * np.einsum("bj,jb...->b...", implicit[:, i, :i], np.array(values))
        values.append(known / (1 - implicit[:, i, i, None, None] * z))
    return values[-1]


def trial_steps() -> list[Array]:
    """For each trial: the start, z, the step, the true end, and what turns an error in u into one in time."""
    trials = []
    for stiffness in (0.01, 0.05, 0.4):
        rates = -stiffness * MODES**4.0

        def advance(modes: Array, time: float, rates: Array = rates) -> Array:
            run = solve_ivp(lambda _, u: rates * u + load(u), (0, time), modes, "LSODA", rtol=1e-11, atol=1e-13)
            return np.asarray(run.y[:, -1])

        state = advance(np.zeros(len(MODES)), 0.04)
        for fraction in (0.2, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6):
            length = fraction * (1 + (state @ TO_GRID).min()) ** 3 / 3
            end = advance(state, length)
            gap = 1 + end @ TO_GRID
            trials.append((state, rates * length, [length], end, gap.min() ** 4 / gap**2))
            state = end
    return [np.array(column) for column in zip(*trials, strict=True)]


def main(stages: int = 6, first_seed: int = 0, seeds: int = 20) -> None:
    conditions = [tree for order in range(1, 5) for tree in trees(order)]
    start, z, length, end, to_time = trial_steps()
    stiff = -np.logspace(-0.5, 3, 12)[None]

    def residuals(x: Array, strictness: float, with_trials: bool) -> Array:
        implicit, explicit = tableaux(x, stages)
        defects = [weights(tree, implicit, explicit)[:, -1] - 1 / density(tree) for tree in conditions]
        times = implicit.sum(2)
        damping = step(implicit, explicit, np.ones_like(stiff), stiff, np.zeros_like)[:, 0] - np.exp(stiff)
        parts = [strictness * np.array(defects).T, 10 * (times - times.clip(0.0, 1.0)), 3 * damping, 0.02 * x]
        parts.append(100 * (x[:, :1] - x[:, :1].clip(0.1, 0.6)))
        if with_trials:
            error = (step(implicit, explicit, start, z, lambda u: length * load(u)) - end) @ TO_GRID * to_time
            parts.append(1e5 * error[:, :, ::3].reshape(len(x), -1))
        return np.hstack(parts)

    def jacobian(x: Array, strictness: float, with_trials: bool) -> Array:
        rows = residuals(np.vstack([x, x + 1e-7 * np.eye(len(x))]), strictness, with_trials)
        return np.asarray((rows[1:] - rows[0]).T / 1e-7)

    def fit(x: Array, strictness: float, with_trials: bool, evaluations: int) -> Any:
        options = (strictness, with_trials)
        return least_squares(lambda x, *a: residuals(x[None], *a)[0], x, jacobian, args=options, max_nfev=evaluations)

    def defects(x: Array) -> Array:
        return np.asarray(residuals(x[None], 1, False)[0, : len(conditions)])

    for seed in range(first_seed, first_seed + seeds):
        x = np.random.default_rng(seed).normal(0.05, 0.25, 1 + stages * (stages - 1))
        x[0] = 0.25
        x = fit(fit(x, 10, False, 30).x, 300, False, 60).x
        x = fit(fit(x, 300, True, 60).x, 1e4, True, 100).x
        x = fit(x, 3e5, True, 100).x
        for _ in range(10):
            x -= np.linalg.lstsq(jacobian(x, 1, False)[: len(conditions)], defects(x))[0]
        cost = (residuals(x[None], 1, True) ** 2).sum() / 2
        print(f"seed {seed} cost {cost:.4g} order defect {abs(defects(x)).max():.1e}", x.tolist())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
