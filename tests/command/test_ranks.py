"""Results do not depend on ranks or threads, and ranks fail together."""

import json
import os
import shlex
import signal
import subprocess

import pytest
from conftest import SMALL, results, wait_until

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
        ({"evolution.dissipation": 30, "evolution.time_step": 0.25}, 1, "are unstable"),
        (
            {"evolution.dissipation": 30, "evolution.time_step": 0.25, "evolution.final_time": 1},
            1,
            "not finite",
        ),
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


def test_each_command_line_does_its_own_work(hexaspire, tiny, tmp_path):
    def part(ranks, *line):
        return (":", "-np", ranks, hexaspire.program, *line)

    line = ["evolve", tiny, "--output", tmp_path / "a", "--set=evolution.final_time=0.25"]
    line += part(2, "reference", tiny, "--output", tmp_path / "b")
    line += part(2, "evolve", tiny, "--no-such-flag")
    error = hexaspire(*line, ranks=2, status=2).stderr
    assert error.count("error: ") == 1 and "on rank 4: " in error
    assert json.loads((tmp_path / "a" / "summary.json").read_text())["ranks"] == 2
    assert (tmp_path / "b" / "summary.json").exists()


@pytest.fixture
def script(hexaspire, tiny, tmp_path):
    """Runs shell commands on each rank. `h` is the command, and $R the rank."""

    def run(ranks, commands, status=0):
        flags = " ".join(f"--set={key}={value}" for key, value in SMALL.items())
        start = f'h() {{ {shlex.quote(hexaspire.program)} "$@"; }}; R=$OMPI_COMM_WORLD_RANK; '
        line = start + commands.replace("RUN", f"{shlex.quote(str(tiny))} {flags}")
        result = subprocess.run(
            [*hexaspire.launcher(), "-np", str(ranks), "sh", "-ec", line],
            cwd=tmp_path,
            env={**os.environ, "OMP_NUM_THREADS": "1", "ASAN_OPTIONS": "detect_leaks=0"},
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert result.returncode == status, result.stderr
        return result

    return run


def test_a_script_may_give_each_rank_its_own_arguments(script, tmp_path):
    script(2, "h reference RUN --output a$R; mkdir $R; cd $R; h evolve RUN --output b; h sxs b")
    for rank in "01":
        assert (tmp_path / f"a{rank}" / "summary.json").exists()
        assert json.loads((tmp_path / rank / "b" / "summary.json").read_text())["ranks"] == 1
        assert (tmp_path / rank / "b" / "rh_FiniteRadii_CodeUnits.h5").exists()


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_line_that_all_ranks_get_is_done_once(script, tmp_path, ranks):
    commands = "h --version; h --version; h reference RUN --output a; h sxs a"
    result = script(ranks, commands + "; h evolve RUN --output b")
    assert len(result.stdout.splitlines()) == 2 and result.stderr.count("rh_FiniteRadii") == 1
    assert json.loads((tmp_path / "b" / "summary.json").read_text())["ranks"] == ranks
    assert script(ranks, "h reference RUN --output a", status=2).stderr.count("error: ") == 1
