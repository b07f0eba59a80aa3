"""Lobatto elements and `accuracy`: the error that a given work buys, and stability."""

from collections.abc import Sequence
from itertools import product

from .constraints import growth
from .lab import Lab, Results, Run, Settings, peak
from .picture import TIME, picture
from .waveforms import FUNDAMENTAL, frequency_errors


def relative_error(run: Run, radius: float) -> float:
    """In the mode of the first pulse."""
    pulse = run.summary["settings"]["perturbation"][0]
    mode = (radius, f"Phi{pulse['parity'].title()}", pulse["l"], pulse["m"])
    exact = run.exact.mode(*mode)[1]
    return peak(run.mode(*mode)[1] - exact) / peak(exact)


KINDS: dict[str, Settings] = {
    "Harmonic shells, axisymmetric": {},
    "Harmonic shells, no symmetry": {"grid.symmetry": "none"},
    "Lobatto elements": {"grid.angular_operator": "lobatto"},
}


def with_accuracy(lab: Lab, file: str, accuracy: float, kind: str = "Lobatto elements") -> Run:
    label = f"{accuracy:g}_{list(KINDS).index(kind)}"
    return lab.evolve(file, label, {"grid.accuracy": accuracy} | KINDS[kind])


def finite_differences(angular: int, radial: int) -> Settings:
    """One shell for runs/precision.toml, which is finest at the hole."""
    return {
        "grid.accuracy": "auto",
        "grid.operator": "D8-4-fast",
        "grid.outer_radius": 56.8,
        "grid.radial_stretch": 6.5,
        "grid.angular_points": angular,
        "grid.radial_points": radial,
        "evolution.subtract_background": True,
        "evolution.causal_trimming": True,
    }


def work(
    lab: Lab,
    accuracies: Sequence[float] = (1e-3, 1e-4, 1e-6, 1e-8),
    grids: Sequence[tuple[int, int]] = ((16, 72), (18, 88)),
    fit: bool = True,
) -> Results:
    """The error of the precision problem against the work, on each kind of grid."""
    families = {
        **{
            kind: {f"{a:g}": with_accuracy(lab, "precision", a, kind) for a in accuracies}
            for kind in KINDS
        },
        "D8-4": {
            f"{n}x{layers}": lab.evolve("precision", f"{n}x{layers}", finite_differences(n, layers))
            for n, layers in grids
        },
    }
    results = {}
    with picture(lab, "work") as ((axes,),):
        for family, runs in families.items():
            costs = [run.summary["point_evaluations"] for run in runs.values()]
            errors = [relative_error(run, run.radii[0]) for run in runs.values()]
            axes.loglog(costs, errors, "o-", label=family)
            for (name, run), cost, error in zip(runs.items(), costs, errors, strict=True):
                results[f"{family}, {name}: work"] = cost
                results[f"{family}, {name}: error / peak"] = error
                results[f"{family}, {name}: estimate"] = run.summary["estimated_error"]
                results[f"{family}, {name}: seconds"] = run.summary["evolution_seconds"]
        axes.set(xlabel="work: grid points times right-hand sides", ylabel="largest error / peak")
        axes.legend()
    if not fit:
        return results
    finest = with_accuracy(lab, "precision", accuracies[-1], next(iter(KINDS)))
    omega = finest.frequency(finest.radii[0])
    return results | {"finest: relative error of the frequency": abs(omega / FUNDAMENTAL - 1)}


def paper_fast(lab: Lab) -> Results:
    """The paper's problem on harmonic shells, per unit amplitude."""
    run = lab.evolve("paper_fast")
    errors = {f"r = {r:g}: error": peak(run.error(r)[1]) for r in run.radii}
    return {
        "work": run.summary["point_evaluations"],
        "estimate": run.summary["estimated_error"],
        "error / peak": max(relative_error(run, r) for r in run.radii),
        **errors,
        **frequency_errors(run, run.radii[0]),
    }


def elements_kerr(lab: Lab, accuracies: Sequence[float] = (1e-3, 1e-5, 1e-7, 1e-9)) -> Results:
    """The settled Hamiltonian constraint of a spinning hole, as the elements gain points."""
    results = {}
    for accuracy in accuracies:
        run = with_accuracy(lab, "elements_kerr", accuracy)
        points = run.summary["settings"]["grid"]["angular_points"]
        results[f"{points} angular points"] = run.constraints()["hamiltonian"][-1]
    return results


def elements_stability(lab: Lab, spins: Sequence[float] = (0, 0.7)) -> Results:
    """Long runs with and without subtraction."""
    results: Results = {}
    with picture(lab, "elements_stability", columns=2) as (panels,):
        for spin, subtract in product(spins, (False, True)):
            name = f"spin {spin:g}" + (", subtracted" if subtract else "")
            settings = {"black_hole.spin": spin, "evolution.subtract_background": subtract}
            run = lab.evolve("elements_stability", f"{spin:g}_{subtract}", settings)
            results |= {f"{name}: {key}": value for key, value in growth(run).items()}
            norms = run.constraints()[1:]
            for axes, constraint in zip(panels, ("hamiltonian", "gauge"), strict=True):
                axes.semilogy(norms["t"], norms[constraint], label=name)
                axes.set(xlabel=TIME, title=f"The {constraint} constraint")
        panels[0].legend()
    return results
