"""kuibit reads an output directory as it is."""

import json

import h5py
import numpy as np
import pytest
from kuibit.simdir import SimDir


def test_kuibit_finds_every_mode_in_both_formats(hexaspire, pulses, tmp_path):
    for form in ("hdf5", "text"):
        settings = {"output.format": form, "output.sxs": "true", "evolution.final_time": 0.5}
        hexaspire("evolve", pulses, "--output", tmp_path / form, settings=settings)
        multipoles = SimDir(str(tmp_path / form)).multipoles
        for variable in ("PhiOdd", "PhiEven", "PhiOddMinkowski", "Psi4"):
            spheres = multipoles[variable.lower()]
            assert spheres.radii == [7.25, 10]
            assert spheres.available_lm == {(2, m) for m in range(-2, 3)}
            with h5py.File(tmp_path / "hdf5" / f"mp_{variable}.h5") as file:
                t, real, imaginary = file["l2_m-2_r7.25"][:].T
            wave = spheres[7.25][2, -2]
            assert np.array_equal(wave.t, t) and np.array_equal(wave.y, real + 1j * imaginary)


def test_kuibit_finds_our_strain_and_energy_from_psi4(hexaspire, pulses, tmp_path):
    radius = 100
    settings = {"extraction.radii": radius, "evolution.final_time": 220}
    hexaspire("reference", pulses, "--output", tmp_path / "run", settings=settings)
    hexaspire("infinity", tmp_path / "run", "--output", tmp_path / "far")
    psi4 = SimDir(str(tmp_path / "run")).gws[radius]
    strain = SimDir(str(tmp_path / "far")).multipoles["strain"][radius][2, 2]

    # The tetrad of a Kerr-Schild slice is boosted against that of a distant observer.
    boost = (1 + 2 / radius) / (1 - 2 / radius) ** 2
    rate = radius * psi4[2, 2].integrated().y / boost
    assert np.abs(rate - strain.differentiated().y).max() < 0.1 * np.abs(rate).max()
    energy = json.loads((tmp_path / "far" / "summary.json").read_text())["radiated_energy"]
    assert psi4.get_total_energy(pcut=200).y[-1] == pytest.approx(boost**2 * energy, rel=2e-3)
