"""`hexaspire infinity --extrapolate`, against exact propagation and on another code's files."""

import json
import shutil

import h5py
import numpy as np
import pytest
from conftest import mode
from scipy.interpolate import make_interp_spline

RADII = [20, 24, 30, 38, 48, 60]


def summary(directory):
    return json.loads((directory / "summary.json").read_text())


@pytest.fixture(scope="module")
def exact(hexaspire, tiny, tmp_path_factory):
    """Linear theory on six spheres, and in `far` its exact propagation to null infinity."""
    directory = tmp_path_factory.mktemp("spheres")
    settings = {"extraction.radii": RADII, "evolution.final_time": 130, "grid.outer_radius": 70}
    settings |= {"perturbation.1.parity": "even", "perturbation.1.m": 2}
    settings |= {"perturbation.1.center": 7, "perturbation.1.width": 2}
    settings |= {"perturbation.1.amplitude": 0.001, "grid.radial_points": 300}
    hexaspire("reference", tiny, "--output", directory, settings=settings)
    hexaspire("infinity", directory, "--radius", 20, "--output", directory / "far")
    return directory


def error(exact, directory, variable, radius=60):
    """The largest difference from the exact result, as a fraction of its peak."""
    found, expected = [], []
    for m in (1, 2, -2):
        u, values = mode(directory, variable, f"l2_m{m}_r{radius}.00")
        psi4 = variable == "Psi4"
        curve = mode(exact / "far", "Strain" if psi4 else variable, f"l2_m{m}_r20.00")
        expected.append(make_interp_spline(*curve, k=7)(u, 2 if psi4 else 0))
        found.append(values)
    return np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()


def test_it_agrees_with_exact_propagation_within_its_estimate(hexaspire, exact, tmp_path):
    result = hexaspire("infinity", exact, "--extrapolate", "--output", tmp_path)
    assert "warning" not in result.stderr and "order 5 needs 6 radii" in result.stdout
    for variable in ("Psi4", "Strain"):
        estimate = summary(tmp_path)["extrapolation"][variable]["estimated_error"]
        assert error(exact, tmp_path, variable) < estimate < 1e-3
    assert max(error(exact, tmp_path, variable) for variable in ("PhiOdd", "PhiEven")) < 1e-3
    energy = summary(exact / "far")["radiated_energy"]
    assert summary(tmp_path)["radiated_energy"] == pytest.approx(energy, rel=1e-3)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_estimate_holds_at_low_orders(hexaspire, exact, tmp_path, order):
    flags = ("--extrapolate", "--order", order, "--radii", "48,20,30,38")
    hexaspire("infinity", exact, *flags, "--output", tmp_path)
    for variable in ("Psi4", "Strain"):
        estimate = summary(tmp_path)["extrapolation"][variable]["estimated_error"]
        assert estimate / 100 < error(exact, tmp_path, variable, 48) < estimate


def test_psi4_alone_reveals_its_slicing(hexaspire, exact, tmp_path):
    shutil.copy(exact / "mp_Psi4.h5", tmp_path)
    result = hexaspire("infinity", tmp_path, "--extrapolate", "--output", tmp_path / "far")
    assert "slicing kerr-schild" in result.stdout and "--mass" in result.stderr
    assert error(exact, tmp_path / "far", "Psi4") < 1e-3


def test_the_stationary_field_of_a_spinning_hole_is_no_wave(hexaspire, tiny, tmp_path):
    settings = {"black_hole.spin": 0.5, "perturbation.amplitude": 0, "extraction.radii": [7, 7.3]}
    hexaspire(
        "evolve",
        tiny,
        "--output",
        tmp_path,
        "--set",
        "evolution.subtract_background=true",
        settings=settings,
    )
    hexaspire("infinity", tmp_path, "--extrapolate", "--output", tmp_path / "far")
    assert np.abs(mode(tmp_path, "PhiEven", "l2_m0_r7.30")[1]).min() > 1e-3
    assert np.abs(mode(tmp_path / "far", "Strain", "l2_m0_r7.30")[1]).max() < 1e-9
    assert summary(tmp_path / "far")["spin"] == pytest.approx(0.5, rel=0.01)


def test_another_codes_files(hexaspire, tmp_path):
    def burst(u):
        """A strain and its second derivative."""
        strain, rate = np.exp(-0.5j * u - ((u - 150) / 30) ** 2), -0.5j - (u - 150) / 450
        return strain, (rate**2 - 1 / 450) * strain

    t, mass = np.arange(0, 450, 0.25), 2.7
    with h5py.File(tmp_path / "mp_psi4.h5", "w") as file:
        for r in (50, 65, 80, 100, 130):
            u = t - r - 2 * mass * np.log(r / (2 * mass) - 1)
            psi4 = burst(u)[1] * (1 + 4j / r - 12 / r**2) / r
            for name in ("l0_m0", "l2_m2", "l2_m-2"):
                file[f"{name}_r{r}.00"] = np.column_stack([t, psi4.real, psi4.imag])
    far = tmp_path / "far"
    flags = ("--extrapolate", "--mass", mass, "--cutoff", 0.15, "--output", far)
    assert "warning" not in hexaspire("infinity", tmp_path, *flags).stderr
    for k, variable in enumerate(("Strain", "Psi4")):
        u, values = mode(far, variable, "l2_m2_r130.00")
        assert values == pytest.approx(burst(u)[k], abs=1e-8)
    with h5py.File(far / "mp_Psi4.h5") as file:
        assert len(file) == 2


@pytest.mark.parametrize(
    "flags, says",
    [
        ("--order 6", "order 6 needs 7 radii, and there are 6; give --order 5"),
        ("--radii 20", "order 1 needs 2 radii"),
        ("--radii 20,21", "no waveform at radius 21"),
        ("--order 0", "1 or more"),
        ("--cutoff 0", "positive"),
        ("--mass 12", "inside the horizon"),
    ],
)
def test_refusals(hexaspire, exact, tmp_path, flags, says):
    line = ("infinity", exact, "--extrapolate", *flags.split(), "--output", tmp_path / "far")
    assert says in hexaspire(*line, status=2).stderr and not (tmp_path / "far").exists()
