"""Runs clang-tidy on all C++ code. Usage: tidy.py BUILD_DIRECTORY [CLANG_TIDY_OPTION]...

clang-tidy walks through every system header of every file that it is given, which costs far more
than our code. So it is given two files: one includes the command, and the other all the rest.
"""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from sources import DRIVER, FLAGS, FOLDERS, ROOT, dependencies, resolve, tracked

FUZZER = "LLVMFuzzerTestOneInput"  # has C linkage, so no namespace tells two apart


def preamble(source: Path) -> list[str]:
    """The includes of a source file, with the conditions around them."""
    lines = re.findall(r"^#(?:include|if|elif|else|endif).*", source.read_text(), re.MULTILINE)
    for i, line in enumerate(lines):
        quoted = re.match(r'#include "(.+)"', line)
        if quoted and (path := resolve(quoted[1], source)):
            lines[i] = f'#include "{path}"'
    return lines


def join(files: list[Path]) -> str:
    """A source that opens no named namespace is put in one, so that names cannot clash."""
    includes, enclosed, plain = [], [], []
    for number, path in enumerate(files):
        line = f'#include "{path}"'
        if FUZZER in path.read_text():
            line = f"#define {FUZZER} fuzzer_{number}\n{line}\n#undef {FUZZER}"
        if path.suffix == ".hpp":
            includes.append(line)
        elif re.search(r"^namespace [\w:]+ \{", path.read_text(), re.MULTILINE):
            plain.append(line)
        else:
            includes += preamble(path)
            enclosed += [f"namespace file_{number} {{", line, "}"]
    return "\n".join([*includes, *enclosed, *plain, ""])


def main(build: Path, options: list[str]) -> int:
    files = [path for path in tracked("*.[ch]pp") if path.name != "catch_main.cpp"]
    files += sorted((build / "tests").glob("*.cpp"))  # the code of the manual
    groups = {
        "command": [path for path in files if path.is_relative_to(DRIVER)],
        "others": [path for path in files if not path.is_relative_to(DRIVER)],
    }
    folders = [*FOLDERS, build / DRIVER.relative_to(ROOT) / "generated"]
    flags = [*FLAGS, *(f"-I{folder}" for folder in folders), *dependencies()]
    # Within its namespace a `main` is an ordinary function, which would need a return statement.
    flags += ["-DHEXASPIRE_WITH_MPI", "-Wno-return-type"]

    def check(name: str) -> int:
        unit = build / f"tidy_{name}.cpp"
        unit.write_text(join(groups[name]))
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", *options]
        return subprocess.run([*command, str(unit), "--", *flags]).returncode

    with ThreadPoolExecutor() as pool:
        return int(any(list(pool.map(check, groups))))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
