"""Quadratic quasinormal modes: the child that two fundamental modes make, at null infinity.

`hexaspire fit --quadratic` fixes the windows and the model by one rule for all parents and spins.
The waves are extrapolated at order 3.
"""

import cmath
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .lab import Lab, Results, Run
from .picture import EXACT, picture
from .spinning import omega_of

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


def fundamental(lab: Lab, l: int, spin: float) -> complex:
    return omega_of(json.loads(lab.call("qnm", "--spin", spin, "--l", l, "--m", l, "--json")))


def measure(run: Run, case: Case, order: int) -> Any:
    """What `hexaspire fit` reports, for the remnant's frequencies."""
    hole = run.horizon()[-1]
    line = "x".join(f"{l},{l},0" for l in case.degrees)
    options = ("--quadratic", line, "--mass", hole["mass"], "--spin", hole["spin"], "--json")
    waves = run.extrapolated(order).directory / "mp_Psi4.h5"
    return json.loads(run.lab.call("fit", waves, *options))


def evolve_parents(lab: Lab, case: Case) -> Run:
    """One pulse for each parent, at its frequency."""
    pulses = []
    for l in sorted(set(case.degrees)):
        carrier = round(fundamental(lab, l, case.spin).real, 2)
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
    results: Results = {}
    with picture(lab, "quadratic", rows=2) as ((top,), (bottom,)):
        for case in cases:
            run = evolve_parents(lab, case)
            fit, finer = measure(run, case, ORDER), measure(run, case, ORDER + 1)
            ratio = cmath.rect(fit["modulus"], fit["phase"])
            budget = {
                "windows": fit["window_error"] / abs(ratio),
                "model": fit["model_error"] / abs(ratio),
                "order": abs(cmath.rect(finer["modulus"], finer["phase"]) / ratio - 1),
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
            starts, moduli = np.array([(w["start"], w["modulus"]) for w in fit["windows"]]).T
            bottom.plot(
                20 + starts - starts[0], 100 * (moduli / case.modulus - 1), "o-", label=case.name
            )
            if case is cases[0]:
                far = run.extrapolated(ORDER)
                u, parent = far.mode(far.summary["radius"], "Psi4", 2, 2)
                child = abs(far.mode(far.summary["radius"], "Psi4", 4, 4)[1])
                square = 4 * case.modulus * abs(parent / fundamental(lab, 2, case.spin)) ** 2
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
