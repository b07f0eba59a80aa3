"""The command on harmonic shells: symmetry, the promise of `accuracy`, solved data and fields."""

import json
import tomllib

import h5py
import numpy as np
import pytest
from conftest import contents, mode, results


def problem(pulses, time=30, radii=8, l_max=2, **keys):
    """`pulses` is the inside of one inline table or several. Keys have __ for their dots."""
    tables = ", ".join("{" + pulse + "}" for pulse in np.atleast_1d(pulses))
    lines = [f"perturbation = [{tables}]", f"evolution.final_time = {time}"]
    lines += [f"extraction.radii = [{radii}]", f"extraction.l_max = {l_max}"]
    lines += [f"{key.replace('__', '.')} = {json.dumps(value)}" for key, value in keys.items()]
    return "\n".join(lines) + "\n"


@pytest.fixture
def run(hexaspire, tmp_path):
    def start(text, name="run", *flags, command="evolve", **options):
        (tmp_path / f"{name}.toml").write_text(text)
        said = hexaspire(
            command, tmp_path / f"{name}.toml", "--output", tmp_path / name, *flags, **options
        )
        return tmp_path / name, said

    return start


def summary(directory):
    return json.loads((directory / "summary.json").read_text())


def waves(directory, variables):
    found = {}
    for variable in variables:
        with h5py.File(directory / f"mp_{variable}.h5") as file:
            found |= {(variable, name): rows[:, 1] + 1j * rows[:, 2] for name, rows in file.items()}
    return found


def error(directory, truth):
    """The worst of the master functions and of Psi4, against the strongest wave of each."""
    worst = 0
    for variables in (["PhiOdd", "PhiEven"], ["Psi4"]):
        ours, exact = waves(directory, variables), waves(truth, variables)
        strongest = max(np.abs(wave - wave[0]).max() for wave in exact.values())
        for key, wave in ours.items():
            worst = max(worst, np.abs(wave - exact[key][: len(wave)]).max() / strongest)
    return worst


WEAK = "amplitude = 1e-7, center = 6, width = 2"
STIFF = {"evolution__gauge": "damped_harmonic", "evolution__gauge_strength": 10}


@pytest.mark.parametrize(
    "accuracy, text",
    [
        (1e-3, problem(f"{WEAK}, m = 1, phase = 1.5708")),
        (1e-4, problem([f"{WEAK}, m = {m}, frequency = 1.5" for m in (1, -1)], time=20)),
        (1e-5, problem(f'{WEAK}, parity = "even"', time=60)),
        (1e-3, problem(f'{WEAK}, parity = "even"', time=10, **STIFF)),
        (1e-4, problem(f'{WEAK}, parity = "even", direction = "ingoing"', time=40)),
        (1e-4, problem(f"{WEAK}, l = 4, m = 4", l_max=4)),
    ],
)
def test_weak_waves_keep_the_accuracy_through_their_ringdown(run, accuracy, text):
    text += f"grid.accuracy = {accuracy}\n"
    ours, said = run(text)
    missed = error(ours, run(text, "exact", command="reference")[0])
    assert missed < accuracy
    assert missed / 10 < summary(ours)["estimated_error"] < 10 * missed
    assert "warning" not in said.stderr


EVEN = 'parity = "even", m = 2, center = 6, width = 2'


@pytest.mark.parametrize(
    "text",
    [
        problem(f"{EVEN}, amplitude = 1e-5, frequency = 0.5", black_hole__spin=0.7),
        problem('parity = "even", amplitude = 1e-4, center = 6, width = 2', black_hole__spin=-0.99),
        problem("amplitude = 0.1, center = 8, width = 2", radii=14, l_max=4),
    ],
)
def test_spinning_and_strong_waves_keep_it_too(run, text):
    ours = run(text + "grid.accuracy = 1e-3\n")[0]
    missed = error(ours, run(text + "grid.accuracy = 1e-5\n", "fine")[0])
    assert missed < 1e-3
    assert missed / 10 < summary(ours)["estimated_error"] < 10 * missed


def test_kerr_with_pulses_is_the_same_on_wedges_and_without_symmetry(run):
    text = problem(
        f"{EVEN}, amplitude = 1e-3", time=3, radii=7, black_hole__spin=0.7, grid__accuracy=1e-3
    )
    shells, said = run(text)
    assert "rotation by 2 pi/2 and reflection in the equator" in said.stderr
    whole = run(text + 'grid.symmetry = "none"\n', "whole")[0]
    assert summary(whole)["points"] > 2.5 * summary(shells)["points"]
    assert error(whole, shells) < 1e-4
    text += 'grid.angular_operator = "lobatto"\n'
    wedges, said = run(text, "wedges")
    assert error(wedges, shells) < 1e-3 or "under-resolved" in said.stderr
    # The wedges' other modes of Psi4 hold the hole's own truncation error.
    finer = run(text, "finer", settings={"grid.accuracy": 1e-5})[0]
    for variable in ("PhiEven", "Psi4"):
        ours, theirs = (mode(found, variable, "l2_m2_r7.00")[1] for found in (shells, finer))
        assert np.abs(ours - theirs).max() < 1e-4 * np.abs(ours).max()


def test_solved_data_do_not_depend_on_the_grid_or_the_final_time(run):
    pulse = f"{EVEN}, amplitude = 1e-5"
    keys = {"black_hole__spin": 0.7, "grid__accuracy": 1e-5}
    far = run(problem(pulse, time=8, **keys, grid__outer_radius=40), "far")[0]
    assert error(run(problem(pulse, time=5, **keys))[0], far) < 1e-5


def test_solving_removes_the_constraints(run):
    def hamiltonian(solve):
        text = problem(
            f"{EVEN}, amplitude = 0.02", time=0, black_hole__spin=0.5, grid__accuracy=1e-6
        )
        directory = run(text + f"initial_data.solve_constraints = {solve}\n", solve)[0]
        return np.genfromtxt(directory / "constraints.tsv", names=True)["hamiltonian"]

    assert hamiltonian("true") < 1e-3 * hamiltonian("false")


def test_ranks_threads_and_restarts_give_the_same_bits_and_fields(run, hexaspire):
    text = problem(f"{EVEN}, amplitude = 1e-3", time=2, black_hole__spin=0.5, grid__accuracy=1e-2)
    text += "output.field_interval = 1\noutput.checkpoint_interval = 1\nhorizon.l_max = 6\n"
    whole = run(text)[0]
    parts = run(text, "parts", settings={"output.wall_time_seconds": 1e-6})[0]
    run(text, "parts", "--restart", ranks=3)
    for name in ("mp_Psi4.h5", "horizon.tsv", "constraints.tsv", "fields.xdmf"):
        assert (parts / name).read_bytes() == (whole / name).read_bytes()
    assert summary(parts)["estimated_error"] == summary(whole)["estimated_error"]
    with h5py.File(whole / "mesh.h5") as mesh, h5py.File(parts / "fields_000002.h5") as frame:
        x, lapse = mesh["block1/x"][()], frame["block1/lapse"][()]
    assert x[..., 1].min() < 0 < x[..., 2].max() == -x[..., 2].min()
    assert np.abs(lapse - (1 + 2 / np.linalg.norm(x, axis=-1)) ** -0.5).max() < 5e-3
    for picture, start in (("plane.png", b"\x89PNG"), ("plane.gif", b"GIF")):
        hexaspire("plot", whole, "--slice", "--picture", whole / picture)
        assert (whole / picture).read_bytes().startswith(start)


def test_a_restart_keeps_the_grid_that_was_chosen(run):
    text = problem(WEAK, time=2, output__checkpoint_interval=1, evolution__causal_trimming=False)
    before = summary(run(text)[0])["settings"]["grid"]
    longer = run(text, "run", "--restart", settings={"evolution.final_time": 12})[0]
    assert summary(longer)["time"] == 12 and summary(longer)["settings"]["grid"] == before


def test_the_waves_reach_null_infinity_and_balance_the_hole(run, hexaspire):
    pulse = 'parity = "even", amplitude = 3e-3, center = 6, width = 2'
    keys = {"grid__accuracy": 1e-3, "extraction__infinity": True, "horizon__interval": 20}
    keys |= {"initial_data__solve_constraints": True, "evolution__gauge_source": "background"}
    ours = run(problem(pulse, time=160, radii="", **keys))[0]
    exact = run(problem(pulse, time=160, radii=16), "exact", command="reference")[0]
    hexaspire("infinity", exact, "--output", exact / "far")
    u, strain = mode(
        ours / "infinity", "Strain", f"l2_m0_r{summary(ours / 'infinity')['radius']:.2f}"
    )
    expected = np.interp(u, *mode(exact / "far", "Strain", "l2_m0_r16.00"))
    assert np.abs(strain - expected).max() < 0.01 * np.abs(expected).max()
    facts = summary(ours)
    lost = facts["initial_mass"] - facts["final_mass"]
    assert lost == pytest.approx(facts["radiated_energy"], rel=0.02)


def test_the_excision_is_chosen_for_a_strong_pulse(run):
    text = problem(f"{EVEN}, amplitude = 0.12", time=40, grid__accuracy=1e-2)
    chosen = tomllib.loads(run(text, "run", "--dry-run")[1].stdout)
    assert chosen["grid"]["inner_radius"] < 1.8
    held = run(text + "grid.inner_radius = 1.9\nevolution.gauge = 'frozen'\n", "held", "--dry-run")[
        1
    ]
    assert "too strong" in held.stderr and "grid.inner_radius" in held.stderr


@pytest.mark.parametrize(
    "settings, says",
    [
        ({"grid.degree": 2, "perturbation.l": 3}, "cannot hold a pulse with l = 3"),
        ({"grid.degree": 4, "grid.angular_points": 8}, "wedges have no degree"),
        ({"grid.angular_operator": "harmonics", "grid.angular_points": 8}, "give grid.degree"),
        ({"perturbation.width": 1e6}, "perturbation[0].width"),
        ({"extraction.radii": 1e6}, "extraction.radii"),
        ({"grid.accuracy": 1e-12}, "round-off alone"),
        ({"extraction.infinity": True}, "evolution.final_time"),
    ],
)
def test_what_cannot_work_is_refused_by_its_key(run, settings, says):
    directory, said = run(problem(WEAK), settings=settings, status=2)
    assert says in said.stderr and not directory.exists()


def test_a_damaged_journal_and_edited_settings_are_left_alone(run):
    text = problem(WEAK, time=2, output__checkpoint_interval=1, evolution__causal_trimming=False)
    directory = run(text)[0]
    journal, copy = (
        directory / "journal" / "modes_PhiOdd.rows",
        directory / "settings_in_force.toml",
    )
    journal.write_bytes(journal.read_bytes()[:24].ljust(journal.stat().st_size, b"\0"))
    before = contents(directory)
    said = run(text, "run", "--restart", settings={"evolution.final_time": 3}, status=2)[1]
    assert "modes_PhiOdd.rows is damaged" in said.stderr and contents(directory) == before
    copy.write_text(copy.read_text() + "# mine\n")
    kept = results(directory)
    assert "settings_in_force.toml" in run(text, "run", "--overwrite", status=2)[1].stderr
    assert results(directory) == kept and copy.read_text().endswith("# mine\n")


def test_the_grid_follows_a_kicked_hole(run):
    pulses = [f'parity = "even", l = {l}, amplitude = 0.06, center = 6, width = 2' for l in (2, 3)]
    keys = {"initial_data__solve_constraints": True, "evolution__gauge_source": "background"}
    text = problem(pulses, time=200, grid__accuracy=0.03, horizon__interval=50, **keys)
    moving = run(text)[0]
    rows = np.genfromtxt(moving / "horizon.tsv", names=True)
    kick = summary(moving)["settings"]["grid"]["velocity"]
    assert kick[:2] == [0, 0] and abs(kick[2]) > 5e-4
    assert abs(rows["center_z"][-1] - rows["center_z"][1]) < 0.3 * 150 * abs(kick[2])
    resting = run(text + "grid.velocity = []\n", "resting", settings={"evolution.final_time": 50})[
        0
    ]
    at_rest = np.genfromtxt(resting / "horizon.tsv", names=True)
    assert rows["mass"][1] == pytest.approx(at_rest["mass"][1], abs=1e-3)
