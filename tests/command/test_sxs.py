"""SXS finite-radius files. tests/interop has scri read them."""

import h5py
import numpy as np
import pytest
from conftest import mode


def read(directory, quantity, name):
    with h5py.File(directory / f"{quantity}_FiniteRadii_CodeUnits.h5") as file:
        rows = file[f"R0007.3.dir/{name}.dat"]
        assert len(rows.attrs["Legend"]) == rows.shape[1]
        return rows[:, 0], rows[:, 1:] @ [1, 1j][: rows.shape[1] - 1]


def test_signs_scales_and_times(hexaspire, tiny_run, tmp_path):
    hexaspire("sxs", tiny_run, "--output", tmp_path)
    t, odd = mode(tiny_run, "PhiOdd", "l2_m-1_r7.30")
    even, psi4 = (mode(tiny_run, name, "l2_m-1_r7.30")[1] for name in ("PhiEven", "Psi4"))
    areal = np.genfromtxt(tiny_run / "background_r7.30.tsv", names=True)["areal_radius"]
    expected = {"PhiMinus": odd, "PhiPlus": even, "rPsi4": -7.3 * psi4}
    expected["rh"] = np.sqrt(24) * (even + 1j * odd) * 7.3 / areal
    for quantity, values in expected.items():
        times, found = read(tmp_path, quantity, "Y_l2_m-1")
        assert found == pytest.approx(values, rel=1e-12)
        assert times == pytest.approx(t - 2 * np.log(areal[0] / 2 - 1))
        with h5py.File(tmp_path / f"{quantity}_FiniteRadii_CodeUnits.h5") as file:
            history = ["VersionHist.ver"] if quantity in ("rh", "PhiPlus") else []
            assert list(file) == ["R0005.dir", "R0007.3.dir", *history]
    assert read(tmp_path, "rh", "AverageLapse")[1] == pytest.approx(np.sqrt(1 - 2 / areal[0]))
    assert read(tmp_path, "rh", "InitialAdmEnergy")[1] == pytest.approx([1], rel=1e-3)

    hexaspire("sxs", tiny_run, "--output", tmp_path, "--coordinate-time")
    times, lapse = read(tmp_path, "rh", "AverageLapse")
    assert list(times) == list(t) and lapse == pytest.approx((1 + 2 / 7.3) ** -0.5, rel=1e-3)


def test_evolve_writes_them_on_request(hexaspire, tiny, tiny_run, tmp_path):
    settings = {"output.sxs": True, "evolution.final_time": 0.25}
    hexaspire("evolve", tiny, "--output", tmp_path, settings=settings)
    expected = mode(tiny_run, "PhiOdd", "l2_m1_r7.30")[1][:2]
    assert list(read(tmp_path, "PhiMinus", "Y_l2_m1")[1]) == list(expected)
    assert not list(tiny_run.glob("*FiniteRadii*"))
