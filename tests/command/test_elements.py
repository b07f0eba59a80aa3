"""The README's run, and the experiments on Lobatto elements at a size that takes seconds."""

import sys
from pathlib import Path

import pytest
from conftest import RUNS

sys.path.insert(0, str(RUNS.parent))

from experiments import elements  # noqa: E402
from experiments.lab import Lab  # noqa: E402


@pytest.fixture
def make_lab(hexaspire, tmp_path, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    return lambda settings: Lab(Path(hexaspire.program), tmp_path, settings)


def test_the_first_example_has_the_accuracy_that_the_readme_gives(make_lab):
    run = make_lab({}).evolve("quick")
    error = elements.relative_error(run, run.radii[0])
    assert error < 1e-7
    assert error / 10 < run.summary["estimated_error"] < 10 * error


def test_elements_buy_more_accuracy_for_less_work(make_lab):
    lab = make_lab({"evolution.final_time": 2})
    found = elements.work(lab, accuracies=[1e-5], grids=[(16, 72)], fit=False)
    assert found["Lobatto elements, 1e-05: error / peak"] < found["D8-4, 16x72: error / peak"]
    assert found["Lobatto elements, 1e-05: work"] < found["D8-4, 16x72: work"]


def test_the_constraints_of_kerr_fall_exponentially(make_lab):
    found = elements.elements_kerr(make_lab({"evolution.final_time": 1}), [1e-3, 1e-4, 1e-5])
    coarse, middle, fine = found.values()
    assert fine < middle / 4 < coarse / 16
    assert fine < 1e-5


def test_a_spinning_hole_settles_on_elements(make_lab):
    small = {"grid.angular_points": 5, "evolution.final_time": 40, "output.constraint_interval": 2}
    found = elements.elements_stability(make_lab(small), spins=[0.7])
    for name in ("spin 0.7", "spin 0.7, subtracted"):
        assert found[f"{name}: hamiltonian: growth rate in the second half"] < 0.03
