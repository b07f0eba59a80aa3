"""scri loads our SXS files, and its extrapolation agrees with `hexaspire infinity`."""

import h5py
import numpy as np
import pytest
import scri
from scipy.interpolate import make_interp_spline


@pytest.fixture(scope="module")
def run(hexaspire, pulses, tmp_path_factory):
    directory = tmp_path_factory.mktemp("run")
    settings = {"extraction.radii": "30,35,42.5,50,60,75,100", "evolution.final_time": 200}
    hexaspire("reference", pulses, "--output", directory, settings=settings)
    hexaspire("sxs", directory)
    hexaspire("infinity", directory, "--radius", 30, "--output", directory / "infinity")
    return directory


@pytest.mark.parametrize(
    "quantity, derivative, sign, tolerance", [("rh", 0, 1, 1e-4), ("rPsi4", 2, -1, 1e-3)]
)
def test_extrapolation_gives_our_wave_at_null_infinity(run, quantity, derivative, sign, tolerance):
    outermost, extrapolated = scri.extrapolate(
        InputDirectory=str(run),
        OutputDirectory="",
        DataFile=f"{quantity}_FiniteRadii_CodeUnits.h5",
        ChMass=1.0,
        ExtrapolationOrders=[-1, 5],
    )
    with h5py.File(run / "infinity" / "mp_Strain.h5") as file:
        u, real, imaginary = file["l2_m2_r30.00"][:].T
    ours = sign * make_interp_spline(u, real + 1j * imaginary, k=7)(extrapolated.t, derivative)

    def error(wave):
        return np.abs(wave.data[:, wave.index(2, 2)] - ours).max() / np.abs(ours).max()

    assert extrapolated.t[0] < -20 and extrapolated.t[-1] > 80
    assert error(extrapolated) < tolerance < 1e-2 < error(outermost)
