"""Compiles each header by itself with clang, with warnings as errors.

Most of the time would go to parsing the same includes again. So a few of the headers are
precompiled, and each other starts from one that it includes anyway, which shows it nothing more.
"""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from sources import FLAGS, FOLDERS, ROOT, dependencies, resolve, tracked

# Rough costs of parsing, in standard headers.
COSTS = {"xsimd": 10, "xtensor": 20, "Eigen": 20, "catch": 15, "nlohmann": 15}


@cache
def includes(header: Path) -> list[Path | str]:
    """Ours as paths and others by name. Ours count only until the first condition."""
    text = header.read_text()
    quoted = re.findall(r'^#include "(.+)"', text.split("\n#if")[0], re.MULTILINE)
    ours = [path for name in quoted if (path := resolve(name, header))]
    return [*ours, *re.findall(r"^#include <(\w+)", text, re.MULTILINE)]


@cache
def closure(header: Path | str) -> frozenset[Path | str]:
    below = includes(header) if isinstance(header, Path) else []
    return frozenset({header}.union(*map(closure, below)))


@cache
def cost(header: Path) -> float:
    return sum(COSTS.get(item, 1) if isinstance(item, str) else 0.2 for item in closure(header))


def choose_bases(headers: list[Path]) -> set[Path]:
    """Greedily, those that spare the others the most parsing."""
    users = {base: [h for h in headers if h != base and base in closure(h)] for base in headers}
    spared = dict.fromkeys(headers, 0.0)

    def gain(base: Path) -> float:
        return sum(max(0, cost(base) - spared[user]) for user in users[base]) - 2 * cost(base)

    bases = set()
    while gain(base := max(headers, key=gain)) > 0:
        bases.add(base)
        spared.update({user: max(spared[user], cost(base)) for user in users[base]})
    return bases


def search_path(header: Path) -> list[str]:
    """The library sees only itself, and io/, formats/ and mpi.hpp the optional dependencies."""
    if not header.is_relative_to(FOLDERS[0]):
        return [*(f"-I{folder}" for folder in FOLDERS), *dependencies()]
    opts_in = {"io", "formats", "mpi.hpp"} & set(header.relative_to(FOLDERS[0]).parts)
    return [f"-I{FOLDERS[0]}", *(dependencies() if opts_in else [])]


def is_forward(header: Path) -> bool:
    """Whether it does nothing but include one other header of ours, which is compiled anyway."""
    code = re.sub(r"//.*", "", header.read_text())
    match = re.fullmatch(r'#pragma once\s+#include "(.+)"\s+', code)
    return bool(match and resolve(match[1], header))


def main(scratch: Path) -> int:
    headers = sorted((path for path in tracked("*.hpp") if not is_forward(path)), key=cost)
    bases = choose_bases(headers)
    precompiled: dict[Path, Path] = {}
    failures = 0
    for number, header in enumerate(headers):
        # Twice, so that a missing `#pragma once` shows.
        source = scratch / f"{number}.hpp"
        source.write_text(2 * f'#include "{header}"\n')
        command = ["clang++", *FLAGS, "-Werror", *search_path(header), str(source)]
        output = source.with_suffix(".pch")
        usable = [base for base in precompiled if base in closure(header)]
        if header in bases:  # from nothing, as clang 14 crashes on chains of precompiled headers
            command += ["-fpch-instantiate-templates", "-o", str(output)]
        elif usable:
            command += ["-fsyntax-only", "-include-pch", str(precompiled[max(usable, key=cost)])]
        else:
            command += ["-fsyntax-only"]
        if subprocess.run(command).returncode != 0:
            print(f"{header.relative_to(ROOT)} does not compile by itself", file=sys.stderr)
            failures += 1
        elif header in bases:
            precompiled[header] = output
    print(f"{len(headers) - failures} of {len(headers)} headers compile by themselves")
    return int(failures > 0)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        sys.exit(main(Path(folder)))
