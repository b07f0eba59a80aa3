"""Narrow second derivatives D2 = H^-1 (-M + B S) in the norm of a first derivative.

M is symmetric, B = diag(-1, 0, ..., 0, 1), and the first row of S is a one-sided derivative of
order p + 1. Only the leading r x r block of M is unknown.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import factorial

import numpy as np

from .exact import Exact, differences, exact, powers, solve, stencil, zeros

# At order 8 the least error leaves M indefinite. Adding Delta_6^T Z Delta_6 to its block keeps the
# order. This Z is close to the one with the least spectral radius for which M >= D^T H D holds
# with both D8-4 and D8-4-fast.
EIGHTH_ORDER_STIFFENING = exact([["0.0135", "0.0078"], ["0.0078", "0.0103"]])


@dataclass(frozen=True)
class SecondDerivative:
    interior: Exact  # c_0 .. c_p
    boundary_derivative: Exact
    closure: Exact


def _error(rows: Exact, degree: int) -> Exact:
    """The rows applied to (x - x_i)^degree / degree!."""
    offset = exact(np.arange(rows.shape[1]) - np.arange(len(rows))[:, None])
    error: Exact = (rows * offset**degree).sum(axis=1) / factorial(degree)
    return error


def narrow(p: int, weights: Exact) -> SecondDerivative:
    """The operator of boundary order p whose next two error terms are least in the norm."""
    r = len(weights)
    interior = stencil(range(-p, p + 1), 2)[p:]
    slope = stencil(range(p + 2), 1)
    known = zeros(r, max(r + p, p + 2))  # H D2 without the block of M
    for k in range(1, p + 1):
        for i in range(max(r - k, 0), r):
            known[i, i + k] = interior[k]
    known[0, : p + 2] -= slope
    units = []
    for i, j in combinations_with_replacement(range(r), 2):
        units.append(zeros(*known.shape))
        units[-1][i, j] = units[-1][j, i] = exact(1)

    x = powers(range(known.shape[1]), p + 1)
    conditions = np.array([(unit @ x).ravel() for unit in units]).T
    wanted = (weights[:, None] * powers(range(r), p + 1, 2) - known @ x).ravel()

    # Least squares under linear constraints, by Lagrange multipliers.
    errors = np.array([np.append(_error(m, p + 2), _error(m, p + 3)) for m in [known, *units]])
    gram = (errors / np.tile(weights, 2)) @ errors.T
    system = np.block([[gram[1:, 1:], conditions.T], [conditions, zeros(len(wanted), len(wanted))]])
    entries = solve(system, np.append(-gram[1:, 0], wanted)[:, None])[: len(units), 0]
    rows = known + np.tensordot(entries, np.array(units), 1)
    if p == 4:
        rows[:, :r] -= differences(6, r).T @ EIGHTH_ORDER_STIFFENING @ differences(6, r)
    return SecondDerivative(interior, slope, rows / weights[:, None])
