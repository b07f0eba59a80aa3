"""Each experiment of docs/validation.md, on a grid so coarse that it takes seconds."""

import json
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import RUNS

sys.path.insert(0, str(RUNS.parent))

from experiments import beyond, constraints, spinning, waveforms  # noqa: E402
from experiments.lab import Lab, Run  # noqa: E402

COARSE = {
    "grid.operator": "D4-2",
    "grid.angular_points": 9,
    "grid.radial_stretch": 1,
    "evolution.time_step": "auto",
    "output.checkpoint_interval": 1000,
}
RINGDOWN = {
    "perturbation.amplitude": 1e-3,
    "perturbation.center": 8,
    "perturbation.width": 2,
    "grid.outer_radius": 46.8,
    "grid.radial_points": 81,
    "grid.radial_stretch": 4,
    "evolution.final_time": 70,
    "evolution.trimming_margin": 4,
    "extraction.radii": [10, 17, 22],
    "extraction.l_max": 2,
    "extraction.psi4": False,
}
SMALL = {"grid.outer_radius": 16.8, "grid.radial_points": 31, "extraction.psi4": False}


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="module")
def make_lab(hexaspire, tmp_path_factory):
    return lambda settings: Lab(Path(hexaspire.program), tmp_path_factory.mktemp("lab"), settings)


@pytest.fixture(scope="module")
def ringdown(make_lab):
    return make_lab(COARSE | RINGDOWN)


def test_initial_data_violate_the_constraints_at_second_order(make_lab):
    lab = make_lab({"perturbation.center": 3, "grid.outer_radius": 3.8})
    found = constraints.initial_data(lab, [(17, 21), (25, 31)], [1e-6, 1e-5, 0.03, 0.1])
    assert found["plateau, second amplitude over first"] == pytest.approx(1, abs=1e-3)
    assert found["order of the plateau"] == pytest.approx(4, abs=0.5)  # that of the closures
    assert found["exponent, hamiltonian"] == pytest.approx(2, abs=0.05)
    assert found["largest |M^x/M^y - 1|"] < 1e-8


def growth_rates(found):
    names = ("hamiltonian", "momentum", "gauge", "reduction")
    return {name: found[f"{name}: growth rate in the second half"] for name in names}


def test_growth_is_seen_below_an_early_maximum(tmp_path):
    t = np.arange(101.0)
    norm = np.exp(-t) + 1e-6 * np.exp(0.01 * t)
    header = "t hamiltonian momentum gauge reduction"
    np.savetxt(tmp_path / "constraints.tsv", np.transpose([t, *[norm] * 4]), header=header)
    for rate in growth_rates(constraints.growth(Run(None, tmp_path))).values():
        assert rate == pytest.approx(0.01)


def test_kerr_converges_and_its_constraints_settle(make_lab):
    lab = make_lab(COARSE | {"grid.radial_points": 31, "evolution.final_time": 40})
    found = constraints.kerr(lab, fine_grid=(13, 46), fine_time=4)
    assert found["order at the end"] > 2
    rates = growth_rates(found)
    assert rates["hamiltonian"] < 0
    assert max(rates.values()) < 1e-3  # the others are still creeping up to their plateaus


def test_the_absorbing_boundary_lets_no_constraint_grow(make_lab):
    small = {"grid.radial_points": 31, "evolution.subtract_background": True}
    found = constraints.boundary_stability(make_lab(COARSE | small | {"evolution.final_time": 60}))
    rates = growth_rates(found)
    assert rates["gauge"] < 0
    assert max(rates.values()) < 1e-6  # the others hold the black hole's constant truncation error


def test_only_the_generalized_methods_find_the_wave(ringdown):
    found = waveforms.paper(ringdown, radii=[10])
    error = found["r = 10: error, generalized I"]
    assert error < found["r = 10: error, Minkowski"] / 5
    assert found["r = 10: I against II"] < error
    assert error < found["r = 10: error, Schwarzschild"] / 5
    assert found["r = 10, generalized I: relative error, real"] < 0.01
    assert (ringdown.directory / "paper.png").exists()


def test_only_the_generalized_error_converges(ringdown):
    grid = {"grid.angular_points": 12, "grid.radial_points": 111, "evolution.final_time": 20}
    found = waveforms.finer(ringdown, grid | {"extraction.radii": [10]})
    assert found["generalized I, order"] > 2.5
    change = abs(found["Minkowski, fine"] - found["Minkowski, coarse"])
    assert change < found["generalized I, coarse"]


def test_carrying_the_wave_out_beats_moving_the_observer(ringdown):
    found = waveforms.radius(ringdown)
    error = "r = {}, {}, against the wave at infinity".format
    assert found[error(22, "generalized I")] < found[error(17, "generalized I")]
    assert found[error(17, "carried to infinity")] < found[error(22, "generalized I")] / 3


def test_the_offset_comes_from_the_frozen_gauge_source(ringdown):
    found = waveforms.background_gauge(ringdown)
    frozen = found["initial data: Minkowski offset"]
    assert abs(found["background: Minkowski offset"]) < frozen / 20


def test_the_whole_ringdown_follows_linear_theory(ringdown):
    found = beyond.precision(ringdown)
    assert found["error / peak"] < 0.05  # the angular error of D4-2 on 9² points
    assert found["relative error of the frequency"] < 0.02


def test_the_absorbing_boundary_reflects_little(make_lab):
    short = {"evolution.final_time": 35, "extraction.radii": [12], "perturbation.width": 1.5}
    found = beyond.boundary(make_lab(COARSE | SMALL | short))
    assert found["absorbing: reflection / peak"] < found["frozen: reflection / peak"] / 10


def test_the_even_wave_is_of_second_order(make_lab):
    short = {"evolution.final_time": 8, "extraction.radii": [10]}
    found = beyond.nonlinear(make_lab(COARSE | SMALL | short), amplitudes=[0.005, 0.01])
    assert found["exponent"] == pytest.approx(2, abs=0.01)
    assert found["spread of the scaled waves / peak"] < 0.01


def lobatto_shells(*shells):
    """Each is an outer radius and its points."""
    tables = [{"outer_radius": radius, "points": points} for radius, points in shells]
    settings = {"grid.operator": "lobatto", "grid.angular_points": 6, "grid.accuracy": "auto"}
    for n, table in enumerate(tables):
        settings |= {f"grid.shell.{n}.{key}": value for key, value in table.items()}
    return settings


def test_a_spinning_hole_settles(make_lab):
    short = {"black_hole.spin": 0.7, "evolution.final_time": 30, "horizon.l_max": 8}
    found = spinning.high_spin(make_lab(lobatto_shells((4.5, 8), (18, 8)) | short))
    assert found["hamiltonian: growth rate in the second half"] < 1e-3
    assert abs(found["spin: change"]) < 0.01
    assert found["largest distance from the origin"] < 2e-3


def test_a_spinning_hole_rings_at_kerrs_frequency(make_lab):
    short = {"evolution.final_time": 50, "evolution.subtract_background": True, "horizon.l_max": 8}
    early = {"perturbation.center": 8, "perturbation.width": 2.5}
    lab = make_lab(lobatto_shells((4.5, 8), (20, 15)) | short | early)
    found = spinning.kerr_frequency(lab, spins=[0.5], starts=[22, 24])
    assert found["spin 0.5: relative error of the frequency"] < 0.03  # the grid's estimated error


def test_one_free_frequency_is_found_beside_fixed_ones():
    t = np.linspace(30, 80, 101)
    omega, fixed = 0.53 - 0.08j, [0.52 - 0.24j, -0.31 - 0.09j]
    wave = np.exp(-1j * np.outer(t - 30, [omega, *fixed])) @ [1, 3j, -0.2]
    assert spinning.free_frequency(t, wave, 0.5 - 0.07j, fixed) == pytest.approx(omega, abs=1e-12)


@pytest.mark.parametrize("spin", [0, 0.7])
def test_the_quadratic_ratio_is_that_of_the_strain(make_lab, spin):
    lab = make_lab({})

    def omega(l):
        found = lab.call("qnm", "--spin", spin, "--l", l, "--m", l, "--json")
        return spinning.omega_of(json.loads(found))

    u = np.arange(0, 130, 0.5)
    parent, ratio = 0.02 * np.exp(1j), 0.15 * np.exp(-0.07j)
    strain = {2: [(parent, omega(2))], 4: [(ratio * parent**2, 2 * omega(2)), (1e-4, omega(4))]}
    with h5py.File(lab.directory / "mp_Psi4.h5", "w") as file:
        for l, modes in strain.items():
            psi4 = sum(-(w**2) * amplitude * np.exp(-1j * w * u) for amplitude, w in modes)
            file[f"l{l}_m{l}_r50.00"] = np.transpose([u, psi4.real, psi4.imag])
    options = ("--quadratic", "2,2,0x2,2,0", "--mass", 1, "--spin", spin, "--json")
    found = json.loads(lab.call("fit", lab.directory / "mp_Psi4.h5", *options))
    assert found["modulus"] * np.exp(1j * found["phase"]) == pytest.approx(ratio, rel=1e-6)
