"""The output of evolve, and the care that it takes of a directory."""

import json
import os
import pty
import re
import subprocess

import h5py
import numpy as np
from conftest import mode, results, wait_until


def test_rows_fall_on_multiples_of_the_interval(tiny_run):
    for (
        variable
    ) in "PhiOdd PhiEven PhiOddKerrSchild PhiOddSchwarzschild PhiOddMinkowski Psi4".split():
        with h5py.File(tiny_run / f"mp_{variable}.h5") as file:
            assert set(file) == {f"l2_m{m}_r{r}" for m in range(-2, 3) for r in ("5.00", "7.30")}
            assert list(file["l2_m1_r7.30"][:, 0]) == [0.25 * i for i in range(9)]
    constraints = np.genfromtxt(tiny_run / "constraints.tsv", names=True)
    assert list(constraints["t"]) == [0, 0.5, 1, 1.5, 2]
    assert np.all(constraints["hamiltonian"] > 0)


def test_each_observer_sees_the_wave_of_linear_theory(hexaspire, tiny, tmp_path):
    settings = {"grid.operator": "D8-4", "grid.angular_points": 16, "evolution.final_time": 0.5}
    for command in ("evolve", "reference"):
        hexaspire(command, tiny, "--output", tmp_path / command, settings=settings)
    for name in ("l2_m1_r5.00", "l2_m-1_r5.00", "l2_m1_r7.30"):
        found, exact = (mode(tmp_path / run, "PhiOdd", name)[1] for run in ("evolve", "reference"))
        assert np.abs(found - exact).max() < 3e-3 * np.abs(exact).max()


def test_the_summary_and_the_dry_run_agree(hexaspire, tiny, tiny_run):
    summary = json.loads((tiny_run / "summary.json").read_text())
    assert summary["status"] == "finished" and summary["time"] == 2
    assert (summary["points"], summary["threads"], summary["ranks"]) == (6 * 81 * 41, 1, 1)
    assert summary["evolution_seconds"] > 0
    assert re.fullmatch(
        rf"{summary['version']} \(with(out)? MPI\)\n", hexaspire("--version").stdout
    )
    assert summary["settings"]["perturbation"][0]["center"] == 6
    plan = hexaspire("evolve", tiny, "--dry-run").stdout
    assert f" {summary['rhs_evaluations'] // 4} steps" in plan


def test_text_output_and_awkward_times(hexaspire, tiny, tmp_path):
    settings = {"output.format": "text", "extraction.interval": 0.1, "extraction.psi4": False}
    settings |= {"evolution.final_time": 0.35, "output.constraint_interval": 0.15}
    result = hexaspire("evolve", tiny, "--output", tmp_path, settings=settings)
    assert "100%" in result.stderr and "\r" not in result.stderr and result.stdout == ""
    times = np.loadtxt(tmp_path / "mp_PhiOdd_l2_m1_r5.00.asc")[:, 0]
    assert list(times) == [0.1 * i for i in range(4)]
    times = np.loadtxt(tmp_path / "constraints.tsv", skiprows=1)[:, 0]
    assert list(times) == [0, 0.15, 0.3, 0.35]
    assert not list(tmp_path.glob("mp_Psi4*"))


def test_initial_data_alone(hexaspire, tiny, tiny_run, tmp_path):
    settings = {"evolution.final_time": 0, "extraction.radii": []}
    hexaspire("evolve", tiny, "--output", tmp_path, settings=settings)
    rows = (tmp_path / "constraints.tsv").read_text().splitlines()
    assert rows == (tiny_run / "constraints.tsv").read_text().splitlines()[:2]
    assert not list(tmp_path.glob("*.h5"))


def test_a_terminal_gets_a_bar(hexaspire, tiny, tmp_path):
    reader, terminal = pty.openpty()
    line = [hexaspire.program, "evolve", tiny, "--output", tmp_path]
    subprocess.run([*line, "--set", "evolution.final_time=0.25"], stderr=terminal, check=True)
    assert b"\r[################] 100%" in os.read(reader, 65536)


def test_a_nan_stops_the_run_and_leaves_its_output(hexaspire, tiny, tmp_path):
    settings = {"evolution.dissipation": 30, "evolution.time_step": 0.25}
    error = hexaspire(
        "evolve", tiny, "--output", tmp_path / "long", settings=settings, status=1
    ).stderr
    assert "steps of 0.25 are unstable" in error
    settings["evolution.final_time"] = 1  # too few steps for that check
    error = hexaspire("evolve", tiny, "--output", tmp_path, settings=settings, status=1).stderr
    assert re.search(r"(g|Pi|Phi)_[txyz]+ is not finite.* at t = [\d.]+, x = \(.*\), r = ", error)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["status"] == "failed" and "not finite" in summary["error"]
    with h5py.File(tmp_path / "mp_PhiOdd.h5") as file:
        assert file["l2_m1_r5.00"][-1, 0] == summary["time"]


def test_results_are_replaced_only_when_asked(hexaspire, tiny, tmp_path):
    run = ("evolve", tiny, "--output", tmp_path)
    short = {"evolution.final_time": 0.25, "output.checkpoint_interval": 0}
    (tmp_path / "notes.txt").write_text("mine")
    hexaspire(*run, settings=short)
    before = results(tmp_path)
    assert "--overwrite" in hexaspire(*run, status=2).stderr
    changed = hexaspire(*run, "--restart", settings={"perturbation.m": 0}, status=2)
    assert "perturbation[0].m was 1 and is now 0" in changed.stderr
    hexaspire(*run, "--overwrite", settings={"extraction.l_max": 30}, status=2)
    assert results(tmp_path) == before

    hexaspire(*run, "--overwrite", settings={**short, "output.format": "text"})
    assert not list(tmp_path.glob("*.h5"))
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_restart_leaves_foreign_results_alone(hexaspire, tiny, tmp_path):
    (tmp_path / "mp_Psi4.h5").write_text("from another code")
    hexaspire("evolve", tiny, "--output", tmp_path, "--restart", status=2)
    assert (tmp_path / "mp_Psi4.h5").read_text() == "from another code"


def test_a_running_job_owns_its_directory_and_can_be_read(hexaspire, tiny, tmp_path):
    run = ("evolve", tiny, "--output", tmp_path)
    first = hexaspire.start(*run, settings={"evolution.final_time": 1e4})
    try:
        wait_until((tmp_path / "mp_PhiOdd.h5").exists, first)
        for flag in ("--restart", "--overwrite"):
            assert "another run" in hexaspire(*run, flag, status=2).stderr
        with h5py.File(tmp_path / "mp_PhiOdd.h5") as file:
            assert file["l2_m1_r5.00"][0, 0] == 0
    finally:
        first.kill()
        first.communicate()


def test_an_unusable_directory_is_bad_input(hexaspire, tiny):
    assert "--output" in hexaspire("evolve", tiny, "--output", tiny / "out", status=2).stderr
    assert "--output" in hexaspire("evolve", tiny, status=2).stderr


def test_a_mistyped_command_gets_the_nearest(hexaspire):
    assert "did you mean evolve?" in hexaspire("evolv", status=2).stderr
    assert "give a command: evolve, " in hexaspire(status=2).stderr


def test_trimming_changes_the_wave_by_much_less_than_its_error(hexaspire, tiny, tmp_path):
    settings = {
        "perturbation.width": 1.0,
        "grid.outer_radius": 28.8,
        "grid.radial_points": 109,
        "evolution.final_time": 12,
        "evolution.subtract_background": True,
        "extraction.radii": [5],
        "output.constraint_interval": 12,
        "output.checkpoint_interval": 0,
    }
    hexaspire("reference", tiny, "--output", tmp_path / "exact", settings=settings)
    for name in ("whole", "trimmed"):
        settings["evolution.causal_trimming"] = name == "trimmed"
        hexaspire("evolve", tiny, "--output", tmp_path / name, settings=settings)
    exact, whole, trimmed = (
        mode(tmp_path / name, "PhiOdd", "l2_m1_r5.00")[1] for name in ("exact", "whole", "trimmed")
    )
    assert abs(trimmed - whole).max() < abs(whole - exact).max() / 100
    summary = json.loads((tmp_path / "trimmed" / "summary.json").read_text())
    assert summary["point_evaluations"] < 0.9 * summary["points"] * summary["rhs_evaluations"]
