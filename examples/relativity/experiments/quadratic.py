"""Quadratic quasinormal modes: the child that two fundamental modes make, at null infinity.

The rule is the same for all parents and spins. Each multipole is fitted with Kerr's frequencies:
the overtones 0 to 2 and the mirror modes 0 and 1, and with spin the fundamental of the next degree.
The child's multipole also holds the products of the parents' modes, up to one overtone in all.
Rows are weighted by the inverse of the slowest mode's decay. Windows are 60 M long, and start 20 to
30 M after the first parent's peak. The waves are extrapolated at order 3.
"""

import cmath
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .lab import Lab, Results, Run
from .picture import EXACT, picture
from .spinning import omega_of

DELAYS = (20, 22, 24, 26, 28, 30)
LENGTH = 60
ORDER = 3


@dataclass(frozen=True)
class Case:
    """Parents with m = l, and the ratio of the strain in second-order perturbation theory."""

    spin: float
    degrees: tuple[int, int]
    modulus: float
    phase: float

    @property
    def name(self) -> str:
        first, second = self.degrees
        return f"{first}{first}0x{second}{second}0, spin {self.spin:g}"


# From Bucciotti et al. (2024), and for spinning holes from Khera, Ma and Yang (2024).
CASES = (
    Case(0, (2, 2), 0.15341, -0.0679),
    Case(0.5, (2, 2), 0.14651, -0.0312),
    Case(0.7, (2, 2), 0.13927, -0.0192),
    Case(0.9, (2, 2), 0.12598, -0.0174),
    Case(0, (2, 3), 0.417, -0.081),
)


class Spectrum:
    """The modes of one hole in the multipoles with m = l."""

    def __init__(self, lab: Lab, mass: float, spin: float, overtones: int = 2) -> None:
        self.lab, self.mass, self.spin, self.overtones = lab, mass, spin, overtones
        self.known: dict[int, list[tuple[complex, int]]] = {}

    def omega(self, l: int, m: int, n: int, mirror: bool = False) -> complex:
        options = ["--spin", self.spin, "--mass", self.mass, "--l", l, "--m", m, "--n", n]
        return omega_of(
            json.loads(self.lab.call("qnm", *options, *mirror * ["--mirror"], "--json"))
        )

    def modes(self, l: int) -> list[tuple[complex, int]]:
        """The frequencies with their overtone numbers, the fundamental first."""
        if l not in self.known:
            modes = [(self.omega(l, l, n), n) for n in range(self.overtones + 1)]
            modes += [(self.omega(l, l, n, True), n) for n in range(self.overtones)]
            # A spheroidal harmonic holds some of the neighbouring spherical ones.
            self.known[l] = modes + [(self.omega(l + 1, l, 0), 1)] * (abs(self.spin) > 0.01)
        return self.known[l]

    def with_products(self, first: int, second: int) -> list[complex]:
        """All frequencies in the child's multipole, the child's own first."""
        pairs = product(self.modes(first), self.modes(second))
        products = [a + b for (a, n), (b, k) in pairs if n + k <= 1]
        distinct: list[complex] = []
        for omega in products + [omega for omega, _ in self.modes(first + second)]:
            if all(abs(omega - other) > 1e-9 for other in distinct):
                distinct.append(omega)
        return distinct


def strain_amplitude(far: Run, l: int, omegas: Sequence[complex], start: float) -> complex:
    """Of the first mode at u = 0, from Ψ₄ = ∂²h/∂u²."""
    u, psi4 = far.mode(far.summary["radius"], "Psi4", l, l)
    inside = (u >= start) & (u <= start + LENGTH)
    age = u[inside] - start
    weight = np.exp(-max(omega.imag for omega in omegas) * age)
    basis = np.exp(-1j * np.outer(age, omegas)) * weight[:, None]
    amplitude = np.linalg.lstsq(basis, psi4[inside] * weight, rcond=None)[0][0]
    return complex(-amplitude * cmath.exp(1j * omegas[0] * start) / omegas[0] ** 2)


def ratios(far: Run, spectrum: Spectrum, degrees: tuple[int, int]) -> Any:
    """The child's amplitude over the product of its parents', in each window."""
    u, parent = far.mode(far.summary["radius"], "Psi4", degrees[0], degrees[0])
    found = []
    for start in u[np.argmax(abs(parent))] + np.array(DELAYS):
        ratio = strain_amplitude(far, sum(degrees), spectrum.with_products(*degrees), start)
        for l in degrees:
            ratio /= strain_amplitude(far, l, [omega for omega, _ in spectrum.modes(l)], start)
        found.append(ratio)
    return np.array(found)


def evolve_parents(lab: Lab, case: Case) -> Run:
    """One pulse for each parent, at its frequency."""
    pulses = []
    for l in sorted(set(case.degrees)):
        carrier = round(Spectrum(lab, 1, case.spin).omega(l, l, 0).real, 2)
        pulses.append(
            {
                "parity": "even",
                "l": l,
                "m": l,
                "amplitude": 1e-3,
                "center": 7,
                "width": 2.5,
                "frequency": carrier,
            }
        )
    settings: dict[str, Any] = {"black_hole.spin": case.spin, "extraction.l_max": sum(case.degrees)}
    for n, pulse in enumerate(pulses):
        settings |= {f"perturbation.{n}.{key}": value for key, value in pulse.items()}
    return lab.evolve("quadratic", f"{case.spin:g}_{case.degrees[0]}{case.degrees[1]}", settings)


def quadratic(lab: Lab, cases: Sequence[Case] = CASES) -> Results:
    """The ratios against theory, with the relative change that each choice in the rule makes."""
    results = {}
    with picture(lab, "quadratic", rows=2) as ((top,), (bottom,)):
        for case in cases:
            run = evolve_parents(lab, case)
            hole = run.horizon()[-1]
            mass, spin = float(hole["mass"]), float(hole["spin"])
            far, spectrum = run.extrapolated(ORDER), Spectrum(lab, mass, spin)
            windows = ratios(far, spectrum, case.degrees)
            ratio = complex(windows.mean())
            others = {
                "order": ratios(run.extrapolated(ORDER + 1), spectrum, case.degrees),
                "model": ratios(far, Spectrum(lab, mass, spin, overtones=3), case.degrees),
            }
            budget = {"windows": float(windows.std(ddof=1)) / abs(ratio)}
            budget |= {
                name: float(abs(values.mean() / ratio - 1)) for name, values in others.items()
            }
            found = {
                "modulus": abs(ratio),
                "modulus over theory, less 1": abs(ratio) / case.modulus - 1,
                # The sign of the strain is a convention, so the phase is known up to π.
                "phase less theory": cmath.phase(ratio**2) / 2 - case.phase,
                **{f"error from the {name}": error for name, error in budget.items()},
                "errors in quadrature": math.hypot(*budget.values()),
            }
            results |= {f"{case.name}: {name}": value for name, value in found.items()}
            bottom.plot(DELAYS, 100 * (abs(windows) / case.modulus - 1), "o-", label=case.name)
            if case is cases[0]:
                u, parent = far.mode(far.summary["radius"], "Psi4", 2, 2)
                child = abs(far.mode(far.summary["radius"], "Psi4", 4, 4)[1])
                square = 4 * case.modulus * abs(parent / spectrum.modes(2)[0][0]) ** 2
                top.semilogy(u, square, label="theory, from (2,2)²", **EXACT)
                top.semilogy(u, child, label="(4,4)")
                top.set(xlabel="retarded time $u/M$", ylim=child.max() * np.r_[1e-5, 3])
        top.set_ylabel("$|r\\Psi_4|$ at null infinity")
        bottom.set(
            xlabel="start of the window, after the peak", ylabel="modulus over theory, less 1 (%)"
        )
        top.legend()
        bottom.legend(fontsize=8)
    return results
