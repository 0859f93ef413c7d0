"""Folders that earlier releases wrote from hopf.yaml. They must never be written again.

Its Hopf point lies at mu = a, and for b = 1 its cycles fold at mu = a - 1/4.
"""

import csv
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = ["fbbf728", "2934f7c"]


class Stored(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name) / "releases"
        shutil.copytree(HERE, self.folder)

    def furca(self, *words: str) -> str:
        done = subprocess.run([os.environ["FURCA"], *words], cwd=self.folder, text=True,
                              capture_output=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_a_result_is_drawn_with_all_its_points(self) -> None:
        for release in RELEASES:
            with self.subTest(release):
                index = json.loads((self.folder / release / "result/result.json").read_text())
                pictures = ""
                for words in ("", "--curves"):
                    self.furca("plot", f"{release}/result", *words.split())
                    pictures += (self.folder / "plot.svg").read_text()
                labels = {point["label"] for point in index["points"] if point["type"] != "report"}
                self.assertLessEqual({"HB1", "SN1", "GH1"}, labels)
                for label in labels:
                    self.assertIn(f">{label}<", pictures)

    def test_the_model_in_a_result_runs_again_in_its_place(self) -> None:
        for release in RELEASES:
            with self.subTest(release):
                table = self.furca("run", f"{release}/result/model.yaml", "--out",
                                   f"{release}/result")
                self.assertRegex(table, r"saddle-node of cycles +-0\.2500000")

    def test_a_sweep_that_lacks_a_share_is_finished(self) -> None:
        for release in RELEASES:
            with self.subTest(release):
                self.furca("sweep", "hopf.yaml", "--vary", "a=0:0.3:4", "--shard", "2/2", "--out",
                           f"{release}/shares")
                with (self.folder / release / "shares/points.csv").open() as file:
                    rows = list(csv.DictReader(file))
                self.assertEqual([row["type"] for row in rows], 4 * ["cycle_fold", "hopf"])
                for row in rows:
                    lead = 0.25 if row["type"] == "cycle_fold" else 0
                    self.assertAlmostEqual(float(row["mu"]), float(row["a"]) - lead, places=8)
