"""Harmonic shells: grids by hand for the precision problem, long runs, and Price's tail."""

from collections.abc import Sequence

import numpy as np

from .constraints import growth
from .elements import relative_error
from .lab import Lab, Results, Settings, peak, slope
from .picture import EXACT, TIME, picture

EDGES = (5, 10, 16, 22, 29, 37, 46, 57)


def by_hand(points: int, step: float) -> Settings:
    settings: Settings = {
        "grid.accuracy": "auto",
        "grid.angular_operator": "harmonics",
        "grid.operator": "lobatto",
        "grid.degree": 4,
        "evolution.integrator": "lsrk4",
        "evolution.time_step": step,
        "evolution.subtract_background": True,
    }
    for n, edge in enumerate(EDGES):
        settings |= {f"grid.shell.{n}.outer_radius": edge, f"grid.shell.{n}.points": points}
    return settings


def harmonics(lab: Lab) -> Results:
    """The precision problem on eight shells of degree 4, with more and less symmetry."""
    even = {"perturbation.parity": "even", "perturbation.m": 2}
    grids = {
        "m = 0": by_hand(14, 0.1),
        "m = 0, finer": by_hand(20, 0.05),
        "even, m = 2": by_hand(14, 0.1) | even,
        "m = 1, no symmetry": by_hand(14, 0.1) | {"perturbation.m": 1, "grid.symmetry": "none"},
    }
    results = {}
    for n, (name, settings) in enumerate(grids.items()):
        run = lab.evolve("precision", f"harmonics_{n}", settings)
        results[f"{name}: points"] = run.summary["points"]
        results[f"{name}: error / peak"] = relative_error(run, run.radii[0])
        results[f"{name}: work"] = run.summary["point_evaluations"]
        results[f"{name}: seconds"] = run.summary["evolution_seconds"]
    return results


def harmonics_stability(lab: Lab, spins: Sequence[float] = (0, 0.7, 0.9)) -> Results:
    """Long runs on the whole sphere, with pulses that break every symmetry."""
    results: Results = {}
    for spin in spins:
        run = lab.evolve("harmonics_stability", f"{spin:g}", {"black_hole.spin": spin})
        results |= {f"spin {spin:g}: {key}": value for key, value in growth(run).items()}
    return results


def tail(lab: Lab) -> Results:
    """The late decay in the last quarter of the run, against linear theory."""
    run = lab.evolve("tail")
    t, wave = run.wave(run.radii[0])
    exact = run.exact.wave(run.radii[0])[1]
    late = t >= 0.75 * t[-1]
    with picture(lab, "tail") as ((axes,),):
        axes.loglog(t[1:], np.abs(exact[1:]) / peak(exact), label="exact", **EXACT)
        axes.loglog(t[1:], np.abs(wave[1:]) / peak(exact), label="evolved")
        axes.set(xlabel=TIME, ylabel="$|\\Phi^-|$ / peak", xlim=(10, t[-1]), ylim=(1e-12, 2))
        axes.legend()
    return {
        "power": slope(t[late], np.abs(wave[late])),
        "power in linear theory": slope(t[late], np.abs(exact[late])),
        "largest relative error of its size": peak(wave[late] / exact[late] - 1),
        "its last value / peak": float(abs(wave[-1])) / peak(exact),
        "seconds": run.summary["evolution_seconds"],
    }
