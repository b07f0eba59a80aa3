"""The accuracy conditions on D = H^-1 Q with Q + Q^T = diag(-1, 0, ..., 0, 1), solved exactly.

The interior order is 2p and there are r closure rows. Only the leading r weights of H and the
antisymmetric part S of the leading r x r block of Q are unknown. With X the r x (p + 1) matrix
of x^k, exactness to degree p reads S X = B, where B is affine in the weights.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import factorial

import numpy as np

from .exact import Exact, exact, identity, left_inverse, powers, solve, zeros


def central_stencil(p: int) -> Exact:
    """c_1 .. c_p in u' = sum of c_k (u[i + k] - u[i - k]), of order 2p."""
    return exact(
        [
            Fraction((-1) ** (k + 1) * factorial(p) ** 2, k * factorial(p - k) * factorial(p + k))
            for k in range(1, p + 1)
        ]
    )


def quadrature_conditions(p: int, r: int) -> tuple[Exact, Exact]:
    """(A, b) with A w = b: S exists just when X^T B is antisymmetric, which fixes 2p moments."""
    m = powers(range(r), p).T @ known_part(p, r) @ powers(range(r + p), p)
    moments = [(m + m.T)[k // 2, k - k // 2] / k for k in range(1, 2 * p + 1)]
    return powers(range(r), 2 * p - 1).T, exact(moments)


def nearest_weights(p: int, guess: Exact) -> Exact:
    """The weights closest to the guess that meet the quadrature conditions exactly."""
    matrix, moments = quadrature_conditions(p, len(guess))
    correction = solve(matrix @ matrix.T, (moments - matrix @ guess)[:, None])
    weights: Exact = guess + matrix.T @ correction[:, 0]
    return weights


def known_part(p: int, r: int) -> Exact:
    """The closure rows of Q with S = 0: the corner, and the columns that interior rows fix."""
    q = zeros(r, r + p)
    q[0, 0] = Fraction(-1, 2)
    for k, coefficient in enumerate(central_stencil(p), start=1):
        for i in range(max(r - k, 0), r):
            q[i, i + k] = coefficient
    return q


def slopes(p: int, r: int) -> Exact:
    """The derivative of X."""
    return np.hstack([zeros(r, 1), powers(range(r), p - 1) * exact(range(1, p + 1))])


@dataclass(frozen=True)
class FirstDerivative:
    p: int
    weights: Exact
    q: Exact  # the closure rows

    @property
    def closure(self) -> Exact:
        rows: Exact = self.q / self.weights[:, None]
        return rows


def _complete(p: int, weights: Exact, guess: Exact, inverse: Exact) -> FirstDerivative:
    """For any G with G X = 1 and P = 1 - X G, every solution of S X = B has the form
    B G - (B G)^T + G^T B^T X G + P^T Z P, with Z antisymmetric."""
    r = len(weights)
    x = powers(range(r), p)
    q = known_part(p, r)
    b = weights[:, None] * slopes(p, r) - q @ powers(range(r + p), p)
    free = identity(r) - x @ inverse
    bg = b @ inverse
    s = bg - bg.T + inverse.T @ (b.T @ x) @ inverse + free.T @ guess @ free
    if np.any(s + s.T != 0) or np.any(s @ x != b):
        raise ValueError("the weights do not meet the quadrature conditions")
    q[:, :r] += s
    return FirstDerivative(p, weights, q)


def pinned(p: int, entries: dict[tuple[int, int], str]) -> FirstDerivative:
    """The operator with 2p closure rows whose free entries Q_ij, p < i < j, are those given."""
    if p == 1:
        return FirstDerivative(1, exact(["1/2"]), known_part(1, 1))
    r = 2 * p
    guess = zeros(r, r)
    for (i, j), value in entries.items():
        guess[i, j] = Fraction(value)
    inverse = np.hstack([left_inverse(powers(range(p + 1), p)), zeros(p + 1, r - p - 1)])
    return _complete(p, nearest_weights(p, zeros(r)), guess - guess.T, inverse)


def nearest(p: int, weights: Exact, block: Exact) -> FirstDerivative:
    """The exact operator closest to approximate weights and an approximate leading block of Q."""
    inverse = left_inverse(powers(range(len(weights)), p))
    return _complete(p, nearest_weights(p, weights), (block - block.T) / 2, inverse)
