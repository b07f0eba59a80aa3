"""Runs the experiments of docs/validation.md, prints what they measure and draws the figures.

Finished runs are reused, and interrupted ones go on from their last checkpoint.
"""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

from . import beyond, constraints, elements, harmonics, quadratic, spinning, waveforms
from .lab import Lab, Results, RunError

EXPERIMENTS: dict[str, Callable[[Lab], Results]] = {
    "initial_data": constraints.initial_data,
    "kerr": constraints.kerr,
    "paper": waveforms.paper,
    "finer": waveforms.finer,
    "radius": waveforms.radius,
    "background_gauge": waveforms.background_gauge,
    "precision": beyond.precision,
    "work": elements.work,
    "paper_fast": elements.paper_fast,
    "elements_kerr": elements.elements_kerr,
    "elements_stability": elements.elements_stability,
    "boundary": beyond.boundary,
    "boundary_stability": constraints.boundary_stability,
    "nonlinear": beyond.nonlinear,
    "high_spin": spinning.high_spin,
    "kerr_frequency": spinning.kerr_frequency,
    "quadratic": quadratic.quadratic,
    "harmonics": harmonics.harmonics,
    "harmonics_stability": harmonics.harmonics_stability,
    "tail": harmonics.tail,
}


def main() -> int:
    known = ", ".join(EXPERIMENTS)
    parser = argparse.ArgumentParser(
        "validate", usage="%(prog)s [EXPERIMENT]... [--output DIR]", description=__doc__
    )
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("names", nargs="*", metavar="EXPERIMENT", help=f"{known}; all by default")
    parser.add_argument(
        "--output", type=Path, default="output/validation", metavar="DIR", help="%(default)s"
    )
    arguments = parser.parse_intermixed_args()
    for name in arguments.names:
        if name not in EXPERIMENTS:
            parser.error(f"there is no experiment '{name}'; choose from {known}")

    lab = Lab(arguments.program, arguments.output)
    for name in arguments.names or EXPERIMENTS:
        try:
            results = EXPERIMENTS[name](lab)
        except RunError as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            return 1
        (lab.directory / f"{name}.json").write_text(json.dumps(results, indent=2) + "\n")
        print(name)
        for key, value in results.items():
            print(f"  {key:<58}{value:.6g}")
    print(f"The pictures are in {lab.directory}.")
    return 0


sys.exit(main())
