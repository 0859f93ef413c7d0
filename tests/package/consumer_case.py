"""What the tests of furca as a dependency share. They work outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
JOBS = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count()))


def run(*command: str | Path, folder: Path, environment: dict[str, str] | None = None) -> str:
    """The standard output of a command that must succeed."""
    done = subprocess.run(command, cwd=folder, env=os.environ | (environment or {}), text=True,
                          capture_output=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{command} failed:\n{done.stdout[-5000:]}{done.stderr[-5000:]}")
    return done.stdout


def check_each_kind(case: unittest.TestCase, command: list[str | Path], models: Path,
                    folder: Path) -> None:
    """An installed program must find the first reference point of a model of each kind."""
    for name in ("henon", "duffing", "adapting-neuron", "pendulum", "ring", "prey-depletion",
                 "mackey-glass", "pellet"):
        expected = json.loads((ROOT / f"tests/cases/{name}.expect.json").read_text())["runs"][0]
        run(*command, "run", models / f"{name}.yaml", *expected["args"], folder=folder)
        points = json.loads((folder / f"{name}.out/result.json").read_text())["points"]
        wanted = expected["points"][0]
        ((parameter, value),) = wanted["at"].items()
        misses = [abs(point["parameters"][parameter] - value) for point in points
                  if point["type"] == wanted["type"]]
        case.assertLessEqual(min(misses), wanted["tol"] * max(1, abs(value)), name)


def example(page: str, language: str) -> str:
    """The first block of code in `language` on a page of the docs."""
    blocks: list[str] = re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(),
                                   re.DOTALL)
    return blocks[0]


class ConsumerCase(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        shutil.copytree(ROOT / "tests" / "package" / "consumer", cls.folder / "consumer")
        (cls.folder / "consumer" / "example.cpp").write_text(example("library.md", "cpp"))

    def configure(self, *options: str) -> None:
        run("cmake", "-S", "consumer", "-B", "build", "-G", "Ninja", *options, folder=self.folder)

    def build_and_run(self, environment: dict[str, str] | None = None) -> None:
        run("cmake", "--build", "build", "--parallel", JOBS, folder=self.folder,
            environment=environment)
        # GCC 12's ThreadSanitizer cannot start among the random addresses of newer kernels.
        start = ["setarch", os.uname().machine, "--addr-no-randomize"]
        # The example's Brusselator has its Hopf point at b = 1 + a^2, with a = 2.
        self.assertIn("HB1 at b = 5\n", run(*start, "build/example", folder=self.folder))
        self.assertEqual(run(*start, "build/concurrent", folder=self.folder), "11 calls agree\n")
        sbml = ROOT / "docs" / "gene-switch.xml"
        self.assertEqual(run(*start, "build/variables", sbml, folder=self.folder), "P\n")
