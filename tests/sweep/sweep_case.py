"""What the tests of `furca sweep` share. FURCA names the program."""

import csv
import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["FURCA"]

# The origin has a Hopf point at mu = a, of period 2 pi / w. Where w < 0, the field has no value.
MODEL = """\
parameters: {mu: -2, a: 0, w: 1}
equations:
  x: (mu - a)*x - sqrt(w)^2*y - x*(x^2 + y^2)
  y: w*x + (mu - a)*y - y*(x^2 + y^2)
initial: {x: 0, y: 0}
domain: {x: [-4, 4], y: [-4, 4]}
continuation: {parameter: mu, range: [-2, 2]}
"""
SWEEP = ["sweep", "hopf.yaml", "--no-cycles", "--no-search"]

Row = dict[str, str]


def plain_environment() -> dict[str, str]:
    """Without a launcher's variables, since the tests themselves may run in a cluster's job."""
    return {name: value for name, value in os.environ.items()
            if not name.startswith(("SLURM_", "OMPI_", "PMI_"))}


class SweepCase(unittest.TestCase):
    """Runs in an empty folder that holds hopf.yaml."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "hopf.yaml").write_text(MODEL)

    def furca(self, *words: str, status: int = 0,
              environment: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
        done = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, text=True,
                              env=plain_environment() | (environment or {}), check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def sweep(self, words: str, status: int = 0,
              environment: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
        return self.furca(*SWEEP, *words.split(), status=status, environment=environment)

    def result(self, out: str = "hopf.sweep") -> bytes:
        return (self.folder / out / "points.csv").read_bytes()

    def rows(self, out: str = "hopf.sweep") -> list[Row]:
        header, *rows = csv.reader(self.result(out).decode().splitlines())
        self.assertEqual(len(set(header)), len(header))
        return [dict(zip(header, row, strict=True)) for row in rows]

    def alone(self, words: str) -> bytes:
        """The result of one undisturbed process, once it agrees with the closed form."""
        self.sweep(words + " --threads 1 --out alone")
        rows = self.rows("alone")
        self.assertEqual([int(row["set"]) for row in rows], list(range(1, len(rows) + 1)))
        for row in rows:
            self.assert_hopf(row, float(row["a"]))
        return self.result("alone")

    def assert_hopf(self, row: Row, a: float, w: float = 1) -> None:
        self.assertEqual((row["status"], row["type"], row["message"]), ("ok", "hopf", ""))
        self.assertAlmostEqual(float(row["mu"]), a, delta=1e-8)
        self.assertAlmostEqual(float(row["period"]), 2 * math.pi / w, delta=1e-7)
