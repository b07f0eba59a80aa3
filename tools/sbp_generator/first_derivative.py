"""The accuracy conditions on D = H^-1 Q with Q + Q^T = diag(-1, 0, ..., 0, 1), solved exactly.

The boundary order is p and there are r closure rows. Only the leading r weights of H and the
antisymmetric part S of the leading r x r block of Q are unknown. With X the r x (p + 1) matrix
of x^k, exactness to degree p reads S X = B, where B is affine in the weights.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .exact import Exact, exact, left_inverse, powers, solve, stencil, zeros


@dataclass(frozen=True)
class FirstDerivative:
    weights: Exact
    q: Exact  # the closure rows


@dataclass(frozen=True)
class Conditions:
    p: int
    r: int
    interior: Exact  # c_1, c_2, ... in u' = sum of c_k (u[i + k] - u[i - k])

    @staticmethod
    def central(p: int, r: int) -> "Conditions":
        return Conditions(p, r, stencil(range(-p, p + 1), 1)[p + 1 :])

    @property
    def columns(self) -> int:
        return self.r + len(self.interior)

    def known_part(self) -> Exact:
        """The closure rows of Q with S = 0: the corner, and the columns that the interior fixes."""
        q = zeros(self.r, self.columns)
        q[0, 0] = Fraction(-1, 2)
        for k, coefficient in enumerate(self.interior, start=1):
            for i in range(max(self.r - k, 0), self.r):
                q[i, i + k] = coefficient
        return q

    def nearest_weights(self, guess: Exact) -> Exact:
        """S exists just when X^T B is antisymmetric, which fixes 2p moments of the weights."""
        p, r = self.p, self.r
        m = powers(range(r), p).T @ self.known_part() @ powers(range(self.columns), p)
        moments = exact([(m + m.T)[k // 2, k - k // 2] / k for k in range(1, 2 * p + 1)])
        matrix = powers(range(r), 2 * p - 1).T
        correction = solve(matrix @ matrix.T, (moments - matrix @ guess)[:, None])
        weights: Exact = guess + matrix.T @ correction[:, 0]
        return weights

    def nearest(self, weights: Exact, block: Exact) -> FirstDerivative:
        """The exact operator closest to approximate weights and an approximate block of Q."""
        inverse = left_inverse(powers(range(self.r), self.p))
        return self._complete(self.nearest_weights(weights), (block - block.T) / 2, inverse)

    def pinned(self, entries: dict[tuple[int, int], Fraction]) -> FirstDerivative:
        """For a unique norm, the operator whose free entries Q_ij, p < i < j, are those given."""
        p, r = self.p, self.r
        weights = self.nearest_weights(zeros(r))
        if r == 1:
            return FirstDerivative(weights, self.known_part())
        block = zeros(r, r)
        for index, value in entries.items():
            block[index] = value
        inverse = np.hstack([left_inverse(powers(range(p + 1), p)), zeros(p + 1, r - p - 1)])
        return self._complete(weights, block - block.T, inverse)

    def _complete(self, weights: Exact, z: Exact, g: Exact) -> FirstDerivative:
        """Corrects an antisymmetric guess Z. With the defect C = B - Z X and any G with G X = 1,
        S = Z + C G - (C G)^T + G^T C^T X G solves S X = B."""
        p, r = self.p, self.r
        x = powers(range(r), p)
        q = self.known_part()
        b = weights[:, None] * powers(range(r), p, 1) - q @ powers(range(self.columns), p)
        defect = b - z @ x
        cg = defect @ g
        s = z + cg - cg.T + g.T @ (defect.T @ x) @ g
        if np.any(s + s.T != 0) or np.any(s @ x != b):
            raise ValueError("the conditions have no solution with these weights")
        q[:, :r] += s
        return FirstDerivative(weights, q)
