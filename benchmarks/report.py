"""Turns Google Benchmark's raw.json into a table, summary.json and roofline.png."""

import json
import statistics
import sys
from collections import defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

NANOSECONDS = {"ns": 1.0, "us": 1e3, "ms": 1e6, "s": 1e9}


@dataclass(frozen=True)
class Result:
    """One benchmark. Times, flops and bytes are for one point."""

    name: str
    threads: int
    ns: float
    best_ns: float
    flops: float
    bytes: float


@dataclass(frozen=True)
class Machine:
    """The limits in GFLOP/s and GB/s, by the number of threads."""

    peak: dict[int, float]
    bandwidth: dict[int, float]

    def share(self, result: Result) -> float:
        """The time that the tighter limit allows, over the time taken."""
        threads = result.threads
        bound = max(result.flops / self.peak[threads], result.bytes / self.bandwidth[threads])
        return bound / result.ns

    def peak_flops(self, result: Result) -> float:
        """The time as the flops that would have fitted in it, which carries between machines."""
        return result.ns * self.peak[result.threads]


def read_results(raw: dict[str, Any]) -> list[Result]:
    repetitions = defaultdict(list)
    runs = [run for run in raw["benchmarks"] if run["run_type"] == "iteration"]
    for run in sorted(runs, key=lambda r: (r["family_index"], r["per_family_instance_index"])):
        if run.get("error_occurred"):
            sys.exit(f"error: {run['name']}: {run['error_message']}")
        repetitions[run["run_name"].removesuffix("/real_time")].append(run)

    results = []
    for name, runs in repetitions.items():
        times = [run["real_time"] * NANOSECONDS[run["time_unit"]] / run["points"] for run in runs]
        cores, flops, traffic = (runs[0][key] for key in ("cores", "flops", "bytes"))
        results.append(
            Result(name, int(cores), statistics.median(times), min(times), flops, traffic)
        )
    return results


def read_machine(results: list[Result]) -> Machine:
    """A limit is the best repetition, so that noise cannot flatter a share."""
    return Machine(
        peak={r.threads: r.flops / r.best_ns for r in results if "machine/fma" in r.name},
        bandwidth={r.threads: r.bytes / r.best_ns for r in results if "machine/triad" in r.name},
    )


def print_table(machine: Machine, results: list[Result]) -> None:
    for threads, peak in machine.peak.items():
        bandwidth = machine.bandwidth[threads]
        print(f"{threads} thread(s): FMA peak {peak:.1f} GFLOP/s, triad {bandwidth:.1f} GB/s")
    width = max((len(result.name) for result in results), default=0)
    columns = ("ns a point", "best", "peak flops", "flops", "bytes", "GFLOP/s", "roofline")
    print("\n" + " " * width + "".join(f"{column:>12}" for column in columns))
    for r in results:
        print(
            f"{r.name:{width}}{r.ns:12.2f}{r.best_ns:12.2f}{machine.peak_flops(r):12.0f}"
            f"{r.flops:12.0f}{r.bytes:12.0f}{r.flops / r.ns:12.1f}{machine.share(r):12.0%}"
        )


def plot(machine: Machine, results: list[Result], path: Path) -> None:
    figure = Figure(figsize=(10, 1.5 + 0.2 * len(results)), layout="constrained")
    times, shares = figure.subplots(1, 2, sharey=True)
    groups = list(dict.fromkeys(r.name.split("/")[0] for r in results))
    colours = [f"C{groups.index(r.name.split('/')[0])}" for r in results]
    names = [r.name for r in results]

    bars = times.barh(names, [r.ns for r in results], color=colours, log=True)
    times.bar_label(bars, [f"{r.ns:.{2 if r.ns < 10 else 0}f}" for r in results], padding=2, size=7)
    times.set_xlabel("ns a point (median)")
    times.tick_params(axis="y", labelsize=8)
    times.margins(x=0.15, y=0.01)
    shares.margins(y=0.01)
    times.invert_yaxis()
    shares.barh(names, [100 * machine.share(r) for r in results], color=colours)
    shares.axvline(100, color="black", linewidth=0.8)
    shares.set_xlabel("share of the roofline (%)")
    figure.suptitle(f"One core: {machine.peak[1]:.0f} GFLOP/s, {machine.bandwidth[1]:.0f} GB/s")
    figure.savefig(path, dpi=130)


def main(folder: Path) -> None:
    raw = json.loads((folder / "raw.json").read_text())
    everything = read_results(raw)
    machine = read_machine(everything)
    results = [result for result in everything if not result.name.startswith("machine/")]
    print_table(machine, results)

    rows = [
        asdict(r) | {"peak_flops": machine.peak_flops(r), "roofline_share": machine.share(r)}
        for r in results
    ]
    summary = {"context": raw["context"], "machine": asdict(machine), "results": rows}
    (folder / "summary.json").write_text(json.dumps(summary, indent=1) + "\n")
    plot(machine, results, folder / "roofline.png")
    print(f"\nWrote {folder / 'summary.json'} and {folder / 'roofline.png'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
