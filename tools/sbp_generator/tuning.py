"""Chooses the free parameters: the least boundary error under a bound on the spectral radius.

With the conservative penalty, advection on a ring is H^-1 times an antisymmetric matrix K, so
rho_c <= rho is a linear matrix inequality. The error is convex too, and a barrier method finds
the global optimum.

The error alone says nothing about short waves, and its minimiser gives some of them no derivative
at all: they would sit in the closure and collect truncation error. So the cost also pulls the
closure towards the interior stencil, which lets them through.
"""

from dataclasses import dataclass

import numpy as np

from .exact import Floats
from .family import Family


class Unreachable(Exception):
    """No operator of this closure width meets the bounds."""


def _ring(family: Family, x: Floats) -> tuple[Floats, Floats]:
    """Half of H, and the block of K that maps even grid functions to odd ones."""
    half = max(50, family.conditions.columns)
    h, k = family.whole(x, 2 * half)
    k[0, 0], k[0, -1] = 0, -0.5
    return h[:half], k[:half, :half] + k[:half, ::-1][:, :half]


def _conservative_radius(family: Family, x: Floats) -> float:
    h, k = _ring(family, x)
    return float(np.linalg.norm(k / np.sqrt(np.outer(h, h)), 2))


@dataclass(frozen=True)
class _Cost:
    """error + pull * |Q - the interior stencil|^2, over the closure block."""

    family: Family
    pull: float = 0

    def __call__(self, x: Floats) -> float:
        return self.family.error(x) + self.pull * float(np.sum(self.family.departure(x) ** 2))

    def derivatives(self, x: Floats) -> tuple[Floats, Floats]:
        gradient, hessian = self.family.error_derivatives(x)
        departure = self.family.departure
        gradient += 2 * self.pull * departure.directions @ departure(x)
        hessian += 2 * self.pull * departure.directions @ departure.directions.T
        return gradient, hessian


class _Barrier:
    """emphasis * cost - log det [[rho H, K], [K^T, rho H]] - sum of log(w - min_weight)."""

    def __init__(self, cost: _Cost, min_weight: float, rho: float, emphasis: float) -> None:
        self.cost, self.min_weight, self.rho, self.emphasis = cost, min_weight, rho, emphasis
        self.family = family = cost.family
        r = family.r
        dk = family.q.directions[:, :, :r]
        dh = rho * family.weights.directions[:, :, None] * np.eye(r)
        self.directions = np.block([[dh, dk], [dk.transpose(0, 2, 1), dh]])

    def matrix(self, x: Floats) -> Floats:
        h, k = _ring(self.family, x)
        return np.block([[np.diag(self.rho * h), k], [k.T, np.diag(self.rho * h)]])

    def value(self, x: Floats) -> float:
        slack = self.family.weights(x) - self.min_weight
        if slack.min() <= 0:
            return np.inf
        try:
            log_det = 2 * np.log(np.diag(np.linalg.cholesky(self.matrix(x)))).sum()
        except np.linalg.LinAlgError:
            return np.inf
        return float(self.emphasis * self.cost(x) - log_det - np.log(slack).sum())

    def newton_step(self, x: Floats) -> tuple[Floats, float]:
        """The step, and the rate at which the value falls along it."""
        family = self.family
        inverse = np.linalg.inv(self.matrix(x))
        closure = np.r_[: family.r, len(inverse) // 2 + np.arange(family.r)]
        root = np.linalg.cholesky(inverse[np.ix_(closure, closure)])
        scaled = root.T @ self.directions @ root
        bounds = family.weights.directions / (family.weights(x) - self.min_weight)
        factors = np.hstack([scaled.reshape(family.size, -1), bounds])
        gradient, hessian = self.cost.derivatives(x)
        gradient = self.emphasis * gradient - np.trace(scaled, axis1=1, axis2=2) - bounds.sum(1)
        hessian = self.emphasis * hessian + factors @ factors.T
        scale = np.diag(hessian) ** -0.5
        step = -scale * np.linalg.solve(hessian * np.outer(scale, scale), scale * gradient)
        return step, float(-gradient @ step)

    def minimum(self, x: Floats) -> Floats:
        for _ in range(50):
            step, fall = self.newton_step(x)
            if fall < 1e-2:
                break
            length, start = 1.0, self.value(x)
            while self.value(x + length * step) > start - 0.1 * length * fall:
                length /= 2
            x = x + length * step
        return x


def _follow_central_path(cost: _Cost, x: Floats, min_weight: float, rho_c: float) -> Floats:
    emphasis = 1 / cost(x)
    while emphasis * cost(x) < 1e3:
        emphasis *= 4
        x = _Barrier(cost, min_weight, rho_c, emphasis).minimum(x)
    # Ending at a fixed emphasis makes the result independent of the path.
    return _Barrier(cost, min_weight, rho_c, 2e3 / cost(x)).minimum(x)


def least_error(family: Family, min_weight: float, rho_c: float, pull: float) -> Floats:
    """The best parameters within the bounds. `pull` is in units of the least possible error."""
    x = np.zeros(family.size)
    if family.weights(x).min() <= min_weight:
        raise Unreachable(f"no norm has all weights above {min_weight}")
    bound = 2 * _conservative_radius(family, x)
    while (radius := _conservative_radius(family, x)) >= rho_c:
        if bound - radius < 1e-3 * (radius - rho_c) + 1e-6:
            raise Unreachable(f"rho_c stays above {radius:.3g}")
        bound = max(radius + 0.1 * (bound - radius), rho_c)
        x = _Barrier(_Cost(family), min_weight, bound, 1 / family.error(x)).minimum(x)
    x = _follow_central_path(_Cost(family), x, min_weight, rho_c)
    return _follow_central_path(_Cost(family, pull * family.error(x)), x, min_weight, rho_c)
