"""`[grid] accuracy` on wedges and the error estimate, against linear theory."""

import json
import tomllib

import numpy as np
import pytest
from conftest import mode, results


def parameters(pulses, radii, final_time, mass=1.0, grid=""):
    """Each pulse is (parity, l, m, center, width). Lengths are in units of the mass."""
    text = f"[black_hole]\nmass = {mass}\n"
    for parity, l, m, center, width in pulses:
        text += (
            f'[[perturbation]]\nparity = "{parity}"\nl = {l}\nm = {m}\namplitude = 1e-7\n'
            f"center = {center * mass}\nwidth = {width * mass}\n"
        )
    return text + (
        f"{grid}\n[evolution]\nfinal_time = {final_time * mass}\n"
        f"[extraction]\nradii = {[r * mass for r in radii]}\ninterval = {mass / 2}\n"
        f"l_max = {max([2] + [pulse[1] for pulse in pulses])}\npsi4 = false\n"
    )


WEDGES = '[grid]\nangular_operator = "lobatto"\n'
SIMPLE = parameters([("odd", 2, 0, 6, 2)], [8], 3, grid=WEDGES + "accuracy = 1e-4")


def compared(directory, summary):
    """For each observer, the error and the peak of each pulse's mode."""
    for radius in summary["settings"]["extraction"]["radii"]:
        row = []
        for pulse in summary["settings"]["perturbation"]:
            name = f"Phi{pulse['parity'].title()}", f"l{pulse['l']}_m{pulse['m']}_r{radius:.2f}"
            wave, found = (mode(directory / run, *name)[1] for run in ("exact", "run"))
            row.append((np.abs(found - wave).max(), np.abs(wave).max()))
        yield row


def evolve_and_compare(hexaspire, directory, text, settings=None):
    """Returns the true error over the strongest peak, the summary, and what was said."""
    file, run, exact = directory / "run.toml", directory / "run", directory / "exact"
    file.write_text(text)
    said = hexaspire("evolve", file, "--output", run, settings=settings).stderr
    hexaspire("reference", file, "--output", exact, settings=settings)
    summary = json.loads((run / "summary.json").read_text())
    error = max(np.divide(*np.max(row, axis=0)) for row in compared(directory, summary))
    return error, summary, said


@pytest.fixture
def dry_run(hexaspire, tmp_path):
    def run(text=SIMPLE, status=0, **settings):
        (tmp_path / "dry.toml").write_text(text)
        settings = {key.replace("__", "."): value for key, value in settings.items()}
        return hexaspire(
            "evolve", tmp_path / "dry.toml", "--dry-run", settings=settings, status=status
        )

    return run


@pytest.mark.parametrize(
    "accuracy, pulses, radii, final_time, mass",
    [
        (1e-3, [("even", 4, -3, 5, 5)], [3, 7], 8, 40.0),
        (1e-3, [("odd", 2, 2, 5, 0.7)], [5], 2, 0.01),
        (1e-4, [("odd", 2, 1, 7, 2), ("even", 3, 1, 6, 3), ("odd", 2, -1, 5, 3)], [6], 4, 1.0),
        (1e-6, [("even", 2, 0, 6, 2)], [8], 3, 1.0),
    ],
)
def test_the_accuracy_is_met_but_not_by_far(
    hexaspire, tmp_path, accuracy, pulses, radii, final_time, mass
):
    text = parameters(pulses, radii, final_time, mass, f"{WEDGES}accuracy = {accuracy}")
    error, summary, said = evolve_and_compare(hexaspire, tmp_path, text)
    worst_mode = max(miss / peak for row in compared(tmp_path, summary) for miss, peak in row)
    assert accuracy / 30 < worst_mode < accuracy
    assert error / 10 < summary["estimated_error"] < 10 * error
    assert "estimated error" in said
    assert "warning" not in said


@pytest.mark.parametrize(
    "grid",
    [
        'operator = "D4-2"\nangular_points = 9\nouter_radius = 14\nradial_points = 61',
        'operator = "lobatto"\nangular_points = 8\nouter_radius = 14\nradial_points = 10',
        'operator = "lobatto"\nangular_points = 5\nouter_radius = 14\nradial_points = 24',
    ],
)
def test_a_coarse_grid_by_hand_is_told_its_error(hexaspire, tmp_path, grid):
    text = parameters([("odd", 2, 1, 6, 2)], [7], 3, grid=f"[grid]\n{grid}")
    error, summary, said = evolve_and_compare(hexaspire, tmp_path, text)
    assert error / 10 < summary["estimated_error"] < 10 * error
    assert "the run is under-resolved" in said


def test_the_estimate_sees_a_reflection(hexaspire, tmp_path):
    grid = '[grid]\noperator = "lobatto"\nangular_points = 7\nouter_radius = 12\nradial_points = 18'
    text = parameters([("odd", 2, 0, 6, 2)], [10], 10, grid=grid)
    settings = {"evolution.outer_boundary": "frozen", "evolution.integrator": "lsrk4_elements"}
    error, summary, _ = evolve_and_compare(hexaspire, tmp_path, text, settings)
    assert error > 0.1
    assert summary["estimated_error"] == pytest.approx(error, rel=0.2)


def test_the_choice_is_a_file_that_gives_the_same_run(hexaspire, tmp_path):
    (tmp_path / "run.toml").write_text(SIMPLE.replace("final_time = 3", "final_time = 1"))
    hexaspire("evolve", tmp_path / "run.toml", "--output", tmp_path / "first", ranks=2)
    chosen = tmp_path / "first" / "settings_in_force.toml"
    grid = tomllib.loads(chosen.read_text())["grid"]
    assert grid["accuracy"] == 1e-4
    assert {shell["operator"] for shell in grid["shell"]} == {"lobatto"}
    hexaspire("evolve", chosen, "--output", tmp_path / "second")
    assert results(tmp_path / "first") == results(tmp_path / "second")
    edited = hexaspire("evolve", chosen, "--dry-run", settings={"grid.angular_points": 6})
    assert "grid.accuracy = 0.0001 is out of reach" in edited.stderr


def test_keys_that_are_given_are_kept(dry_run):
    given = {"grid__outer_radius": 30.5, "grid__angular_points": 11, "evolution__integrator": "rk4"}
    chosen = tomllib.loads(dry_run(**given).stdout)
    assert chosen["grid"]["shell"][-1]["outer_radius"] == 30.5
    assert chosen["grid"]["angular_points"] == 11
    assert chosen["evolution"]["integrator"] == "rk4"
    chosen = tomllib.loads(
        dry_run(
            SIMPLE.replace(WEDGES, "[grid]\n"), grid__operator="D8-4", grid__accuracy=1e-3
        ).stdout
    )
    assert chosen["grid"]["angular_operator"] == "D8-4"
    assert chosen["grid"]["radial_points"] >= 16


@pytest.mark.parametrize(
    "settings, says",
    [
        ({"grid__accuracy": 1e-9}, "round-off alone"),
        ({"grid__angular_points": 5}, "grid.angular_points = 5"),
        ({"grid__outer_radius": 9, "evolution__final_time": 10}, "outer boundary at 9"),
        ({"perturbation__width": 1e-4}, "too much to plan"),
        ({"grid__radial_stretch": 2}, "take no stretch"),
    ],
)
def test_an_accuracy_that_cannot_be_had_is_refused(dry_run, settings, says):
    assert says in dry_run(status=2, **settings).stderr


def test_the_advice_about_round_off_works(dry_run):
    said = dry_run(status=2, grid__accuracy=1e-8).stderr
    factor = float(said.split("amplitude by ")[1])
    dry_run(grid__accuracy=1e-8, perturbation__amplitude=1e-7 * factor)
    dry_run(grid__accuracy=float(said.split("ask for ")[1].split()[0]))


def test_a_hole_alone_has_constraints_below_the_accuracy(hexaspire, tmp_path):
    (tmp_path / "kerr.toml").write_text("[black_hole]\nspin = 0.5\n[evolution]\nfinal_time = 2")
    settings = {"grid.accuracy": 1e-3}
    hexaspire("evolve", tmp_path / "kerr.toml", "--output", tmp_path / "run", settings=settings)
    table = np.genfromtxt(tmp_path / "run" / "constraints.tsv", names=True)
    assert 1e-3 / 30 < table["hamiltonian"][-1] < 1e-3


def test_a_long_run_ends_with_a_shell_that_keeps_the_boundary_stable(dry_run):
    chosen = dry_run("[evolution]\nfinal_time = 1000")
    assert "warning" not in chosen.stderr
    *_, before, last = tomllib.loads(chosen.stdout)["grid"]["shell"]
    assert last["outer_radius"] - before["outer_radius"] <= 4
    wider = chosen.stdout.replace(f"outer_radius = {last['outer_radius']}", "outer_radius = 40.0")
    said = dry_run(wider).stderr
    assert "may be unstable" in said
    advised = "[[grid.shell]]\nouter_radius = 42\npoints = 6\n"
    assert "outer_radius = 42 and points = 6" in said
    assert "may be unstable" not in dry_run(wider + advised).stderr


def test_a_long_run_stays_stable(hexaspire, tmp_path):
    text = parameters([("even", 2, 0, 6, 2)], [8], 1000, grid="[grid]\naccuracy = 1e-2")
    (tmp_path / "long.toml").write_text(text)
    hexaspire("evolve", tmp_path / "long.toml", "--output", tmp_path / "run")
    norms = np.genfromtxt(tmp_path / "run" / "constraints.tsv", names=True)
    middle = norms[np.searchsorted(norms["t"], 500)]
    for name in ("hamiltonian", "gauge", "reduction"):
        assert norms[name][-1] < 1.1 * middle[name]


@pytest.mark.parametrize("spin", [0.7, -0.9])
def test_the_first_shell_resolves_the_spin(hexaspire, tmp_path, spin):
    # A wide pulse asks for few points. The ringing's error is about 25 times this constraint.
    file, run = tmp_path / "run.toml", tmp_path / "run"
    file.write_text(parameters([("even", 2, 2, 12, 4)], [6], 0.5, grid=WEDGES + "accuracy = 1e-3"))
    hexaspire("evolve", file, "--output", run, settings={"black_hole.spin": spin})
    hamiltonian = np.genfromtxt(run / "constraints.tsv", names=True, ndmin=1)["hamiltonian"]
    assert hamiltonian[0] < 1e-3 / 25
