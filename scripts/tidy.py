"""Runs clang-tidy on C++ files, a folder at a time. scripts/lint calls it.

Nearly all of clang-tidy's time goes into the headers of Eigen, Catch2 and the standard library, so
the files of a folder are included into one unit that reads those once. A file that has passed is
not checked again until it, a header that it includes, the options or the checks change.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONFIG = ROOT / ".clang-tidy"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "furca" / "tidy"
INCLUDE = re.compile(r'^#include "(.+)"', re.MULTILINE)
COMPILE_ERROR = re.compile(r"^(/.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)

# Following paths into Eigen's templates takes minutes, and what it finds there is not ours.
ANALYZER_LIMITS = ["-Xclang", "-analyzer-config", "-Xclang",
                   "max-nodes=10000,c++-template-inlining=false"]


def compiler_options(build: Path) -> list[str]:
    """Every definition and include path of the build, so that one list serves all files."""
    options: dict[str, None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            if word.startswith(("-D", "-I", "-isystem", "-std=", "-march=")):
                options[word] = None
    return sorted(options)


def with_headers(file: Path) -> list[Path]:
    """`file` and the project's headers that it includes, however indirectly."""
    found = [file]
    for includer in found:
        for name in INCLUDE.findall(includer.read_text()):
            for folder in (includer.parent, ROOT / "include", ROOT / "src", ROOT / "tests"):
                header = (folder / name).resolve()
                if header.is_file() and header not in found:
                    found.append(header)
    return found


class Tidy:
    def __init__(self, build: Path) -> None:
        self.options = compiler_options(build)
        version = subprocess.check_output(["clang-tidy", "--version"], text=True)
        options = " ".join(self.options).replace(str(ROOT), "")
        self.setting = version + options + CONFIG.read_text() + Path(__file__).read_text()

    def receipt(self, file: Path) -> Path:
        """Exists if `file` has passed as it is now."""
        texts = [os.path.relpath(file, ROOT), *(path.read_text() for path in with_headers(file))]
        return CACHE / hashlib.sha256("\0".join([self.setting, *texts]).encode()).hexdigest()

    def run(self, files: list[Path], checks: str) -> subprocess.CompletedProcess[str]:
        with tempfile.TemporaryDirectory() as scratch:
            # The analyzer looks into included .cpp files only under this name.
            unit = Path(scratch) / "UnifiedSource.cpp"
            unit.write_text("".join(f'#include "{file}"  // NOLINT\n' for file in files))
            ours = f"^{re.escape(str(ROOT))}/(include|src|tests|docs)/"
            command = ["clang-tidy", "--quiet", f"--config-file={CONFIG}", f"--checks={checks}",
                       f"--header-filter={ours}", str(unit), "--", *self.options,
                       "-ferror-limit=0", *ANALYZER_LIMITS]
            return subprocess.run(command, capture_output=True, text=True, check=False)

    def units(self, files: list[Path]) -> list[list[Path]]:
        """Splits `files` where their private names clash, which merely parsing them shows."""
        if len(files) == 1:
            return [files]
        parsed = self.run(files, "-*,misc-static-assert")
        if "[clang-diagnostic-error]" not in parsed.stdout:
            return [files]
        blamed = {Path(name) for name in COMPILE_ERROR.findall(parsed.stdout)}
        apart = [file for file in files if file in blamed]
        if len(apart) in (0, len(files)):
            apart = files[len(files) // 2:]
        return self.units([file for file in files if file not in apart]) + self.units(apart)

    def check_folder(self, files: list[Path]) -> bool:
        start = time.monotonic()
        receipts = {file: self.receipt(file) for file in files}
        folder = os.path.relpath(files[0].parent, ROOT)
        # Catch2's macros multiply the analyzer's paths, and the sanitizers watch the tests run.
        checks = "-clang-analyzer-*" if folder.startswith("tests") else ""
        passed = True
        units = self.units(files)
        for unit in units:
            done = self.run(unit, checks)
            if done.returncode == 0:
                for file in unit:
                    receipts[file].touch()
            else:
                print(done.stdout or done.stderr, flush=True)
                passed = False
        print(f"clang-tidy {folder}: {'ok' if passed else 'FAILED'} (files: {len(files)}, "
              f"units: {len(units)}, {time.monotonic() - start:.0f} s)", flush=True)
        return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="has compile_commands.json")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()

    tidy = Tidy(arguments.build)
    CACHE.mkdir(parents=True, exist_ok=True)
    folders: dict[Path, list[Path]] = {}
    for file in (path.resolve() for path in arguments.files):
        if not tidy.receipt(file).exists():
            folders.setdefault(file.parent, []).append(file)
    largest_first = sorted(folders.values(), key=len, reverse=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        return 0 if all(list(pool.map(tidy.check_folder, largest_first))) else 1


if __name__ == "__main__":
    sys.exit(main())
