"""However a run is interrupted, its restart gives the bytes of an undisturbed run."""

import json
import random
import resource
import shutil
import signal
import time

import pytest
from conftest import results, wait_until

COARSE = {"grid.radial_points": 17, "grid.angular_points": 8}


@pytest.fixture
def restart(tiny, tmp_path):
    return ("evolve", tiny, "--output", tmp_path, "--restart")


def summary(directory):
    return json.loads((directory / "summary.json").read_text())


def test_a_run_can_be_extended(hexaspire, restart, tiny_run, tmp_path):
    hexaspire(*restart, settings={"evolution.final_time": 0.75})
    assert "from the checkpoint at t = 0.75" in hexaspire(*restart, threads=2).stderr
    assert results(tmp_path) == results(tiny_run)
    assert summary(tmp_path)["rhs_evaluations"] == summary(tiny_run)["rhs_evaluations"]
    hexaspire(*restart)
    assert results(tmp_path) == results(tiny_run)


def test_changed_settings_are_refused_by_name(hexaspire, restart, tiny_run, tmp_path):
    shutil.copytree(tiny_run, tmp_path, dirs_exist_ok=True)
    changes = {"evolution.gamma0": 0.5, "grid.radial_points": 45}
    error = hexaspire(*restart, settings=changes, status=2).stderr
    assert "evolution.gamma0 was 1.0 and is now 0.5" in error and "radial_points was 41" in error
    error = hexaspire(*restart, settings={"perturbation": "[]"}, status=2).stderr
    assert "perturbation[0].l was 2 and is now not set" in error
    error = hexaspire(*restart, settings={"evolution.final_time": 1}, status=2).stderr
    assert "already reached t = 2" in error
    assert results(tmp_path) == results(tiny_run)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_a_signal_leaves_a_checkpoint(hexaspire, restart, tmp_path, number):
    settings = {"evolution.final_time": 1e4, "output.checkpoint_interval": 0}
    process = hexaspire.start(*restart, settings=settings)
    wait_until((tmp_path / "constraints.tsv").exists, process)
    process.send_signal(number)
    assert number.name in hexaspire.wait(process, status=1).stderr
    stopped = summary(tmp_path)
    assert stopped["status"] == "stopped"
    resumed = hexaspire(*restart, settings={"evolution.final_time": stopped["time"]})
    assert f"from the checkpoint at t = {stopped['time']:g}" in resumed.stderr


@pytest.mark.parametrize("integrator", ["rk4", "cash_karp"])
def test_jobs_under_a_wall_time_limit_add_up(hexaspire, tiny, restart, tmp_path, integrator):
    # Nine steps between outputs, so that jobs also stop in between.
    settings = {**COARSE, "evolution.integrator": integrator, "evolution.time_step": 0.06}
    settings |= {
        "extraction.interval": 0.5,
        "evolution.final_time": 0.625,
        "evolution.tolerance": 1e-6,
    }
    hexaspire("evolve", tiny, "--output", tmp_path / "whole", settings=settings)
    statuses = []
    for _ in range(3):
        hexaspire(*restart, settings={**settings, "output.wall_time_seconds": 1e-6})
        statuses.append(summary(tmp_path)["status"])
    assert statuses == ["stopped"] * 2 + ["finished"]
    assert results(tmp_path) == results(tmp_path / "whole")


@pytest.mark.parametrize("form", ["hdf5", "text"])
def test_kills_at_any_moment(hexaspire, tiny, restart, tmp_path, form):
    settings = {**COARSE, "output.format": form, "output.checkpoint_interval": 0.25}
    settings |= {"output.worldtube": True, "output.sxs": True}
    hexaspire("evolve", tiny, "--output", tmp_path / "whole", settings=settings)
    chance = random.Random(form)

    def drafts(pattern):
        try:
            return {(path, path.stat().st_mtime_ns) for path in tmp_path.glob(pattern)}
        except FileNotFoundError:
            return set()

    # In turn: while output is being written, while a checkpoint is, and soon after one.
    for pattern, delay in 3 * [
        ("journal/*.part", 0),
        ("*.h5.part", 0.002),
        ("checkpoint.h5", 0.05),
    ]:
        old = drafts(pattern)
        process = hexaspire.start(*restart, settings=settings)
        while process.poll() is None and not drafts(pattern) - old:
            time.sleep(0.0002)
        time.sleep(chance.uniform(0, delay))
        process.kill()
        error = process.communicate()[1]
        assert process.returncode in (0, -signal.SIGKILL) and "damaged" not in error, error
    hexaspire(*restart, settings=settings)
    assert results(tmp_path) == results(tmp_path / "whole")


@pytest.mark.parametrize(
    "names, says",
    [
        (["checkpoint.h5"], "from the checkpoint at t = 1"),
        (["checkpoint.h5", "checkpoint.previous.h5"], "from t = 0"),
    ],
)
def test_damaged_checkpoints_are_passed_over(hexaspire, restart, tiny_run, tmp_path, names, says):
    shutil.copytree(tiny_run, tmp_path, dirs_exist_ok=True)
    for name in names:
        with open(tmp_path / name, "r+b") as file:
            file.seek(1_000_000)
            file.write(b"rot")
    error = hexaspire(*restart).stderr
    assert error.count("is damaged") == len(names) and says in error
    assert results(tmp_path) == results(tiny_run)


def test_a_full_disk_loses_nothing(hexaspire, restart, tiny_run, tmp_path):
    hexaspire(*restart, settings={"evolution.final_time": 0.5})
    checkpoint = (tmp_path / "checkpoint.h5").read_bytes()
    for limit in (0, 5_000, 1_000_000):

        def fill_disk(limit=limit):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        before = (tmp_path / "constraints.tsv").read_text()
        error = hexaspire(*restart, preexec_fn=fill_disk, status=1).stderr
        assert "disk or a quota is full" in error and "HDF5-DIAG" not in error
        assert (tmp_path / "constraints.tsv").read_text().startswith(before)
        assert (tmp_path / "checkpoint.h5").read_bytes() == checkpoint
    (tmp_path / "checkpoint.h5.part").symlink_to("/dev/full")
    assert "No space left" in hexaspire(*restart, status=1).stderr
    hexaspire(*restart)
    assert results(tmp_path) == results(tiny_run)


def test_a_trimmed_run_restarts_but_is_not_extended(hexaspire, tiny, restart, tmp_path):
    settings = {"evolution.causal_trimming": True, "evolution.trimming_margin": 1}
    hexaspire("evolve", tiny, "--output", tmp_path / "whole", settings=settings)
    for _ in range(3):
        hexaspire(*restart, settings={**settings, "output.wall_time_seconds": 1e-6})
    hexaspire(*restart, settings=settings)
    assert results(tmp_path) == results(tmp_path / "whole")
    error = hexaspire(*restart, settings={**settings, "evolution.final_time": 3}, status=2).stderr
    assert "trimming has dropped shells" in error
