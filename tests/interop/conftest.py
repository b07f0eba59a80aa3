import os
import subprocess

import pytest

PULSES = """\
[[perturbation]]
parity = "odd"
l = 2
m = 2
amplitude = 0.001
center = 6.0
width = 2.0

[[perturbation]]
parity = "even"
l = 2
m = 2
amplitude = 0.001
center = 8.0
width = 2.0

[grid]
outer_radius = 21.8
radial_points = 61
angular_points = 9
operator = "D4-2"

[evolution]
final_time = 1.0

[extraction]
radii = [7.25, 10.0]
l_max = 2
interval = 0.25
"""


@pytest.fixture(scope="session")
def hexaspire():
    def run(*args, settings=None):
        flags = [f"--set={key}={value}" for key, value in (settings or {}).items()]
        subprocess.run([os.environ["HEXASPIRE"], *map(str, args), *flags], check=True, timeout=600)

    return run


@pytest.fixture(scope="session")
def pulses(tmp_path_factory):
    """A parameter file with waves of both parities."""
    path = tmp_path_factory.mktemp("parameters") / "pulses.toml"
    path.write_text(PULSES)
    return path
