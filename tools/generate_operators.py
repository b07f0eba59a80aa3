#!/usr/bin/python3
"""Writes the tables of summation-by-parts operators. Needs numpy, scipy and sympy."""

import argparse
import sys
from pathlib import Path

from sbp_generator.designs import SHIPPED, diagonal
from sbp_generator.tuning import Unreachable


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--order", type=int, metavar="P", help="write sbp::Diagonal<P>, P >= 10")
    task.add_argument("--shipped", action="store_true", help="write all the library's tables")
    parser.add_argument("--rows", type=int, help="closure rows for --order (default: chosen)")
    parser.add_argument(
        "--output", type=Path, default=Path(), metavar="DIR", help="the folder (default: .)"
    )
    args = parser.parse_args()

    if args.shipped and args.rows is not None:
        parser.error("--rows goes with --order; the shipped tables have fixed widths")
    if args.order is not None and (args.order < 10 or args.order % 2):
        parser.error(f"--order is {args.order}, but must be even and at least 10")
    if args.rows is not None and args.rows <= args.order:
        parser.error(f"--rows is {args.rows}, but must exceed the order, {args.order}")

    jobs = SHIPPED
    if args.order is not None:
        jobs = {f"d{args.order}_{args.order // 2}": lambda: diagonal(args.order, args.rows)}
    try:
        args.output.mkdir(parents=True, exist_ok=True)
        for name, make in jobs.items():
            path = args.output / f"{name}.hpp"
            path.write_text(make())
            print(f"wrote {path}", file=sys.stderr)
    except Unreachable as error:
        parser.error(f"{error}; give the closure more --rows")
    except OSError as error:
        parser.error(f"cannot write to {args.output}: {error.strerror}; choose another --output")


if __name__ == "__main__":
    main()
