"""What the checks of C++ code share: the files, and the flags that clang needs for them."""

import subprocess
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DRIVER = ROOT / "examples/relativity/driver"
FOLDERS = [ROOT / "include", ROOT / "examples/relativity/include", DRIVER, ROOT / "tests"]
FOLDERS.append(ROOT / "examples")
FLAGS = [
    *("-std=c++20", "-fopenmp", "-Wall", "-Wextra"),
    *('-DHEXASPIRE_VERSION=""', '-DHEXASPIRE_TEST_DATA=""', "-DOMPI_SKIP_MPICXX"),
]


def output_of(*command: str) -> list[str]:
    return subprocess.check_output(command, cwd=ROOT, text=True).split()


def tracked(pattern: str) -> list[Path]:
    return [ROOT / name for name in output_of("git", "ls-files", pattern)]


@cache
def dependencies() -> list[str]:
    """The include flags of the libraries that lie outside the compiler's search path."""
    flags = output_of("pkg-config", "--cflags-only-I", "hdf5", "eigen3", "mpi-c")
    return [flag.replace("-I", "-isystem", 1) for flag in flags]


def resolve(name: str, source: Path) -> Path | None:
    """The file of ours that `#include "name"` means in `source`."""
    candidates = (folder / name for folder in [source.parent, *FOLDERS])
    return next((path.resolve() for path in candidates if path.is_file()), None)
