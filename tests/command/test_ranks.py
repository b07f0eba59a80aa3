"""Results do not depend on ranks or threads, and ranks fail together."""

import json
import signal

import pytest
from conftest import results, wait_until

SHORT = {"evolution.final_time": 0.25, "evolution.tolerance": 1e-6}


@pytest.mark.parametrize("integrator", ["rk4", "cash_karp"])
def test_any_ranks_and_threads_give_the_same_bytes(hexaspire, tiny, tmp_path, integrator):
    settings = {**SHORT, "evolution.integrator": integrator}
    hexaspire("evolve", tiny, "--output", tmp_path / "alone", settings=settings)
    for ranks, threads in [(None, 2), (1, 3), (2, 2), (5, 1), (8, 1)]:
        out = tmp_path / f"{ranks}x{threads}"
        hexaspire("evolve", tiny, "--output", out, settings=settings, ranks=ranks, threads=threads)
        assert results(out) == results(tmp_path / "alone"), out.name
        summary = json.loads((out / "summary.json").read_text())
        assert (summary["ranks"], summary["threads"]) == (ranks or 1, threads)


def test_a_restart_may_change_the_ranks(hexaspire, tiny, tiny_run, tmp_path):
    for ranks, final_time in [(5, 0.25), (2, 0.5), (None, 2)]:
        settings = {"evolution.final_time": final_time}
        hexaspire("evolve", tiny, "--output", tmp_path, "--restart", settings=settings, ranks=ranks)
    assert results(tmp_path) == results(tiny_run)


def test_a_signal_to_the_launcher_stops_every_rank(hexaspire, tiny, tmp_path):
    settings = {"evolution.final_time": 1e4, "output.checkpoint_interval": 0}
    process = hexaspire.start("evolve", tiny, "--output", tmp_path, settings=settings, ranks=2)
    wait_until((tmp_path / "constraints.tsv").exists, process)
    process.send_signal(signal.SIGUSR1)
    assert hexaspire.wait(process, status=1).stderr.count("stopped by SIGUSR1") == 1
    assert (tmp_path / "checkpoint.h5").exists()


@pytest.mark.parametrize(
    "settings, status, says",
    [
        ({"grid.radial_point": 3}, 2, "unknown key"),
        ({"evolution.dissipation": 30, "evolution.time_step": 0.25}, 1, "not finite"),
        (SHORT, 1, "checkpoint.h5.part"),
    ],
)
def test_an_error_ends_all_ranks_with_one_message(
    hexaspire, tiny, tmp_path, settings, status, says
):
    if settings is SHORT:
        hexaspire(
            "evolve", tiny, "--output", tmp_path, settings={**SHORT, "evolution.final_time": 0}
        )
        (tmp_path / "checkpoint.h5.part" / "in the way").mkdir(parents=True)
    run = ("evolve", tiny, "--output", tmp_path, "--restart")
    error = hexaspire(*run, settings=settings, ranks=3, status=status).stderr
    assert error.count("error: ") == 1 and says in error


def test_ranks_that_fail_while_others_wait_abort_them(hexaspire, tiny, tmp_path):
    others = (":", "-np", 2, hexaspire.program, "evolve", tiny, "--no-such-flag")
    error = hexaspire("evolve", tiny, "--output", tmp_path, *others, ranks=1, status=2).stderr
    assert error.count("error: ") == 1 and "on rank 1: " in error
