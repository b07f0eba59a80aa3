"""Rational linear algebra on numpy arrays of Fractions, with sympy doing the elimination."""

from fractions import Fraction
from math import comb, perm
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

Exact = NDArray[np.object_]
Floats = NDArray[np.float64]


def exact(values: Any) -> Exact:
    """Converts integers, floats or decimal strings without rounding."""
    result: Exact = np.frompyfunc(Fraction, 1, 1)(np.array(values, dtype=object))
    return result


def zeros(*shape: int) -> Exact:
    return np.full(shape, Fraction(0), dtype=object)


def powers(nodes: range, degree: int, derivative: int = 0) -> Exact:
    """The matrix of x^k or of its derivative, with a row for each node and k = 0 .. degree."""
    ks = range(degree + 1)
    return exact([[perm(k, derivative) * x ** max(k - derivative, 0) for k in ks] for x in nodes])


def differences(order: int, points: int) -> Exact:
    """The matrix of undivided differences."""
    matrix = zeros(points - order, points)
    for i, row in enumerate(matrix):
        row[i : i + order + 1] = exact([(-1) ** k * comb(order, k) for k in range(order + 1)])
    return matrix


def solve(matrix: Exact, right: Exact) -> Exact:
    """Solves matrix @ x = right, where right is a matrix. Unknowns left free are zero."""
    both = np.hstack([matrix, right])
    entries = [[QQ(x.numerator, x.denominator) for x in row] for row in both]
    reduced, pivots = DomainMatrix(entries, both.shape, QQ).rref()
    unknowns = matrix.shape[1]
    if pivots and pivots[-1] >= unknowns:
        raise ValueError("the conditions contradict each other")
    solution = zeros(unknowns, right.shape[1])
    for row, pivot in zip(reduced.to_Matrix().tolist(), pivots, strict=False):
        solution[pivot] = [Fraction(x.p, x.q) for x in row[unknowns:]]
    return solution


def left_inverse(matrix: Exact) -> Exact:
    """The pseudo-inverse of a matrix with independent columns."""
    return solve(matrix.T @ matrix, matrix.T)


def stencil(nodes: range, derivative: int) -> Exact:
    """The most accurate weights on these nodes for a derivative at 0."""
    degree = len(nodes) - 1
    return solve(powers(nodes, degree).T, powers(range(1), degree, derivative).T)[:, 0]
