"""Spinning holes: their stability and their ringdown frequency."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .constraints import growth
from .lab import Array, Lab, Results, Run, Settings
from .picture import TIME, picture

# Beside (2,2,0) in its multipole: l, the overtone, and whether it is a mirror mode.
WEAKER_MODES = [(2, 1, False), (2, 2, False), (2, 3, False), (3, 0, False), (3, 1, False)]
WEAKER_MODES += [(4, 0, False), (2, 0, True), (2, 1, True), (3, 0, True)]


def high_spin(lab: Lab) -> Results:
    """The constraints and the horizon of a hole of spin 0.9, and their late trends."""
    run = lab.evolve("high_spin")
    constraints, horizon = run.constraints(), run.horizon()
    t = constraints["t"]
    results = growth(run)
    with picture(lab, "high_spin", rows=3) as ((top,), (middle,), (bottom,)):
        for name in ("hamiltonian", "momentum", "gauge"):
            top.semilogy(t[1:], constraints[name][1:], label=name)
        for name in ("mass", "spin"):
            change = horizon[name] - horizon[name][0]
            middle.plot(horizon["t"], change, label=name)
            results[f"{name}: change"] = float(change[-1])
        center = np.array([horizon[f"center_{axis}"] for axis in "xyz"])
        bottom.plot(horizon["t"], center.T, label=list("xyz"))
        results["largest distance from the origin"] = float(np.linalg.norm(center, axis=0).max())
        for axes, label in ((top, "constraint"), (middle, "change"), (bottom, "center / M")):
            axes.set_ylabel(label)
            axes.legend()
        bottom.set_xlabel(TIME)
    return results


def omega_of(mode: Mapping[str, Any]) -> complex:
    return complex(mode["omega_re"], mode["omega_im"])


def frequency(
    lab: Lab, spin: float, mass: float = 1, l: int = 2, n: int = 0, mirror: bool = False
) -> complex:
    """Kerr's frequency of the mode (l, 2, n), or of its mirror mode."""
    options = ["--spin", spin, "--mass", mass, "--l", l, "--m", 2, "--n", n] + mirror * ["--mirror"]
    return omega_of(json.loads(lab.call("qnm", *options, "--json")))


def ring(
    lab: Lab, file: str, spin: float, settings: Settings | None = None, label: str = ""
) -> tuple[Run, float, float]:
    """Sends in a pulse at the (2,2,0) frequency. Gives the run, and the final mass and spin."""
    carrier = round(frequency(lab, spin).real, 2)
    hole = {"black_hole.spin": spin, "perturbation.frequency": carrier}
    run = lab.evolve(file, f"{spin:g}{label}", hole | (settings or {}))
    last = run.horizon()[-1]
    return run, float(last["mass"]), float(last["spin"])


def free_frequency(t: Array, wave: Any, guess: complex, fixed: Sequence[complex]) -> complex:
    """The frequency of one mode beside others of known frequencies, by Gauss-Newton steps."""
    t, omega = t - t[0], guess
    for _ in range(10):
        modes = np.exp(-1j * np.outer(t, [omega, *fixed]))
        # The last column is the derivative of the first by its frequency.
        basis = np.column_stack([modes, -1j * t * modes[:, 0]])
        amplitudes = np.linalg.lstsq(basis, wave, rcond=None)[0]
        omega += amplitudes[-1] / amplitudes[0]
    return complex(omega)


def kerr_frequency(
    lab: Lab, spins: Sequence[float] = (0.7, 0.9), starts: Sequence[float] = range(40, 52, 2)
) -> Results:
    """The (2,2,0) frequency of Ψ₄, against Kerr's for the horizon's mass and spin. The weaker
    modes of the multipole keep Kerr's frequencies, and each window runs to the end."""
    results: Results = {}
    with picture(lab, "kerr_frequency", rows=2, columns=len(spins)) as (top, bottom):
        for column, nominal in enumerate(spins):
            run, mass, spin = ring(lab, "kerr_frequency", nominal)
            exact = frequency(lab, spin, mass)
            weaker = [frequency(lab, spin, mass, *mode) for mode in WEAKER_MODES]
            t, psi4 = run.mode(run.radii[0], "Psi4", 2, 2)
            wave = run.radii[0] * psi4 / run.amplitude
            fits = np.array(
                [free_frequency(t[t >= s], wave[t >= s], exact, weaker) for s in starts]
            )
            found = {
                "error of the horizon's mass": mass - 1,
                "error of the horizon's spin": spin - nominal,
                "relative error of the frequency": abs(fits.mean() / exact - 1),
                "scatter of the windows": fits.std() / abs(exact),
            }
            results |= {f"spin {nominal:g}: {name}": float(value) for name, value in found.items()}

            top[column].semilogy(t, np.abs(wave.real))
            top[column].set(title=f"spin {nominal:g}", ylim=np.abs(wave).max() * np.r_[1e-4, 3])
            bottom[column].semilogy(
                starts, np.abs(fits / exact - 1), "o", label="fits that start here"
            )
            bottom[column].set(xlabel=TIME, ylim=(1e-7, 1e-2))
        top[0].set_ylabel("$|\\mathrm{Re}\\ r\\Psi_4^{22}|$ / amplitude")
        bottom[0].set_ylabel("$|\\omega/\\omega_{220} - 1|$")
        bottom[0].legend()
    return results
