"""Our spin-weighted harmonics are those of the `spherical` package."""

import os
import subprocess
from pathlib import Path

import numpy as np
import quaternionic
import spherical

WRITE_HARMONICS = Path(os.environ["HEXASPIRE"]).resolve().with_name("write_harmonics")


def test_every_harmonic_to_l_64():
    wigner = spherical.Wigner(64, mp_max=3)
    lines, expected = [], []
    for theta, phi in [(0, 0.3), (0.7, 0), (1.9, 4.1), (3.1, -2), (np.pi, 1)]:
        rotor = quaternionic.array.from_spherical_coordinates(theta, phi)
        for spin in range(-3, 4):
            expected.append(wigner.sYlm(spin, rotor))
            lines += [f"{spin} {l} {m} {theta} {phi}" for l in range(65) for m in range(-l, l + 1)]
    output = subprocess.check_output(WRITE_HARMONICS, input="\n".join(lines), text=True, timeout=60)
    found = np.loadtxt(output.splitlines()) @ [1, 1j]
    assert np.abs(found - np.concatenate(expected)).max() < 1e-12
