"""All first derivatives of one order and closure width, as an affine space in floating point."""

from dataclasses import dataclass
from itertools import combinations
from math import factorial

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import linprog

from .exact import Floats, exact, zeros
from .first_derivative import Conditions, FirstDerivative

# The boundary error is taken on waves with these values of k h, and in the limit k h -> 0.
WAVENUMBERS = (0.15, 0.3, 0.45, 0.6)
# Above order 20 only the directions that matter most to the error are searched.
MAX_PARAMETERS = 320


def _orthonormal_polynomials(r: int, degree: int) -> tuple[Floats, Floats, Floats]:
    """Values and slopes of an orthonormal basis on r nodes, and a basis of its complement."""
    nodes = np.linspace(-1, 1, r)
    basis, triangle = np.linalg.qr(legendre.legvander(nodes, degree), mode="complete")
    coefficients = np.linalg.inv(triangle[: degree + 1])
    slopes = legendre.legval(nodes, legendre.legder(coefficients)).T * 2 / (r - 1)
    return basis[:, : degree + 1], slopes, basis[:, degree + 1 :]


def best_norm(conditions: Conditions) -> Floats:
    """The weights whose smallest is largest, by linear programming. It may be negative."""
    p, r = conditions.p, conditions.r
    start = conditions.nearest_weights(exact(np.ones(r))).astype(float)
    free = _orthonormal_polynomials(r, 2 * p - 1)[2]
    result = linprog(
        c=np.append(np.zeros(free.shape[1]), -1),
        A_ub=np.hstack([-free, np.ones((r, 1))]),
        b_ub=start,
        bounds=(None, None),
    )
    weights: Floats = start + free @ result.x[:-1]
    return weights


def _residuals(p: int, weights: Floats, q: Floats) -> Floats:
    """H times the truncation errors over (k h)^(p + 1), indexed by wave and closure row."""
    r = weights.shape[-1]
    offset = np.arange(q.shape[-1], dtype=float) - np.arange(r)[:, None]
    rows = [(q * offset ** (p + 1)).sum(-1) / float(factorial(p + 1))]
    for k in WAVENUMBERS:
        rows.append((q * np.cos(k * offset)).sum(-1) / k ** (p + 1))
        rows.append(((q * np.sin(k * offset)).sum(-1) - k * weights) / k ** (p + 1))
    return np.stack(rows, axis=-2) / np.sqrt(1 + len(WAVENUMBERS))


@dataclass(frozen=True)
class Affine:
    """x -> origin + sum of x_k directions[k]."""

    origin: Floats
    directions: Floats

    def __call__(self, x: Floats) -> Floats:
        value: Floats = self.origin + np.tensordot(x, self.directions, 1)
        return value


class Family:
    """The weights, the closure rows of Q, the residuals and the departure of Q from the interior
    stencil, as functions of free parameters x.

    At x = 0 the norm is the best one, and Q is the smallest that goes with it.
    """

    def __init__(self, conditions: Conditions) -> None:
        p, r = conditions.p, conditions.r
        self.conditions, self.r = conditions, r
        start = conditions.nearest(exact(best_norm(conditions)), zeros(r, r))
        weights, q = start.weights.astype(float), start.q.astype(float)

        values, slopes, complement = _orthonormal_polynomials(r, p)
        norms = _orthonormal_polynomials(r, 2 * p - 1)[2].T
        blocks = []
        for change in norms:
            b = change[:, None] * slopes
            blocks.append(b @ values.T - values @ b.T + values @ (b.T @ values) @ values.T)
        blocks += [np.outer(u, v) - np.outer(v, u) for u, v in combinations(complement.T, 2)]
        dq = np.pad(np.array(blocks), ((0, 0), (0, 0), (0, conditions.columns - r)))
        dw = np.pad(norms, ((0, len(dq) - len(norms)), (0, 0)))

        # The residuals are far more sensitive to some directions than to others. Separating
        # these keeps Newton's equations well conditioned.
        axes = np.linalg.svd(_residuals(p, dw, dq).reshape(len(dq), -1))[0].T[:MAX_PARAMETERS]
        dw, dq = axes @ dw, np.tensordot(axes, dq, 1)

        self.size = len(dq)
        self.weights = Affine(weights, dw)
        self.q = Affine(q, dq)
        self.residuals = Affine(_residuals(p, weights, q), _residuals(p, dw, dq))
        self.departure = Affine(
            (q[:, :r] - self._interior(r)).ravel(), dq[:, :, :r].reshape(self.size, -1)
        )

    def _interior(self, points: int) -> Floats:
        """Q with the interior stencil in every row."""
        q = np.zeros((points, points))
        for k, coefficient in enumerate(self.conditions.interior, start=1):
            q += float(coefficient) * (np.eye(points, k=k) - np.eye(points, k=-k))
        q[0, 0] = -0.5
        return q

    def error(self, x: Floats) -> float:
        """The mean over the waves of the squared boundary error in the norm H. It is convex."""
        return float(np.sum(self.residuals(x) ** 2 / self.weights(x)))

    def error_derivatives(self, x: Floats) -> tuple[Floats, Floats]:
        """The gradient and the Hessian of `error`."""
        w, dw = self.weights(x), self.weights.directions
        ratio = self.residuals(x) / w
        change = self.residuals.directions - ratio * dw[:, None, :]
        gradient = np.tensordot(change + self.residuals.directions, ratio, 2)
        root = (change / np.sqrt(w)).reshape(self.size, -1)
        return gradient, 2 * root @ root.T

    def whole(self, x: Floats, points: int) -> tuple[Floats, Floats]:
        """The diagonal of H, and Q, on a whole grid."""
        q = self._interior(points)
        h = np.ones(points)
        r = self.r
        h[:r] = h[::-1][:r] = self.weights(x)
        q[:r, :r] = self.q(x)[:, :r]
        q[::-1, ::-1][:r, :r] = -q[:r, :r]
        return h, q

    def operator(self, x: Floats) -> FirstDerivative:
        """The member at x, with its rounding errors projected out."""
        return self.conditions.nearest(exact(self.weights(x)), exact(self.q(x)[:, : self.r]))
