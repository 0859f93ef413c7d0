"""`furca plot`, on a new result and on one that an earlier release stored."""

import json
import math
import shutil
from pathlib import Path

from workspace import BAUTIN, PROJECT, Picture, Workspace, needs_converter

BLUE = "#0072b2"


class Plot(Workspace):
    def setUp(self) -> None:
        super().setUp()
        # The result of BAUTIN in version 1 of the format. It must never be written again.
        shutil.copytree(Path(__file__).parent / "version-1", self.folder / "stored")

    def plot(self, *words: str) -> Picture:
        self.furca("plot", "stored", *words)
        return Picture(self.read("plot.svg"))

    def test_a_stored_result_gives_the_same_picture_as_the_run(self) -> None:
        self.furca("run", self.write("bautin.yaml", BAUTIN), "--report", "mu=0.5")
        self.furca("plot", "bautin.out")
        self.assertEqual(self.read("plot.svg"), self.read("bautin.out/diagram.svg"))

    def test_a_stored_plane_or_map_gives_the_same_picture_as_the_run(self) -> None:
        self.furca("run", self.write("bautin.yaml", BAUTIN), "--second", "b=-1:3")
        self.furca("plot", "bautin.out", "--curves")
        self.assertEqual(self.read("plot.svg"), self.read("bautin.out/plane.svg"))
        for name in ("henon", "pendulum", "duffing", "adapting-neuron"):
            self.furca("run", str(PROJECT / "models" / f"{name}.yaml"))
            self.furca("plot", f"{name}.out")
            self.assertEqual(self.read("plot.svg"), self.read(f"{name}.out/diagram.svg"))

    def test_a_trajectory_lies_over_the_frozen_diagram(self) -> None:
        model = self.write("m.yaml", "equations: {x: s - x, s: 0.1}\ninitial: {x: -0.1, s: 0}")
        self.furca("run", model, "--parameter", "s", "--range", "0:1", "--out", "fast")
        self.write("whole.csv", self.furca("simulate", model, "--time", "10").stdout)
        self.furca("plot", "fast", "--trajectory", "whole.csv", "--out", "both.json")
        (trajectory,) = (series for series in json.loads(self.read("both.json"))["series"]
                         if series["name"] == "trajectory")
        self.assertTrue(trajectory["lines"])
        for line in trajectory["lines"]:
            for slow, fast in line:
                self.assertAlmostEqual(fast, slow - 0.1, delta=1e-6)

    def test_curves_stay_within_a_pixel_of_the_true_branch(self) -> None:
        picture = self.plot("--y-range", "-2:2")
        self.assertEqual(sorted(picture.texts("labels")), ["HB1", "SN1"])
        for is_unstable in (False, True):
            lines = picture.lines(BLUE, is_unstable)
            self.assertEqual(len(lines), 2)
            for line in lines:
                middles = [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in zip(line, line[1:])]
                for across, up in middles:
                    mu, r = 2.5 * across - 1.5, abs(4 * up - 2)
                    slope = math.hypot(2.5 / 540, (4 * r**3 - 4 * r) * 4 / 360)
                    self.assertLess(abs(r**4 - 2 * r**2 - mu) / slope, 0.5)
                    self.assertEqual(r < 1, is_unstable)

    def test_any_quantity_goes_on_either_axis(self) -> None:
        picture = self.plot("--x", "square", "--x-range", "0.1:10", "--log-x", "--y", "period",
                            "--y-range", "0:10", "--title", "<b>&")
        self.assertEqual(picture.texts("titles"), ["<b>&", "square", "period"])
        across, up = picture.lines(BLUE, True)[0][-1]
        self.assertAlmostEqual(across, 0.5, delta=1e-3)
        self.assertAlmostEqual(up, 2 * math.pi / 10, delta=1e-3)

    def test_limits_leave_out_what_is_beyond_them(self) -> None:
        picture = self.plot("--x-range", "0.5:1")
        self.assertEqual(picture.texts("labels"), [])
        self.assertEqual(picture.texts("legend"),
                         ["unstable equilibrium", "stable cycle (min, max)"])
        self.assertIn("empty", self.furca("plot", "stored", "--x-range", "5:6").stderr)

    @needs_converter
    def test_other_formats_need_the_converter(self) -> None:
        for name, start in [("a.pdf", b"%PDF"), ("a.PNG", b"\x89PNG")]:
            done = self.furca("plot", "stored", "--out", name, status=1, path=str(self.folder))
            self.assertIn("librsvg2-bin", done.stderr)
            self.assertFalse((self.folder / name).exists())
            self.furca("plot", "stored", "--out", name)
            self.assertEqual((self.folder / name).read_bytes()[:4], start)

    def test_wrong_usage_is_explained(self) -> None:
        for words, cause in [("stored --y sqare", "did you mean 'square'"),
                             ("stored --log-x --x-range -1:1", "needs a range above 0"),
                             ("stored --out a.jpg", ".svg, .pdf or .png"),
                             ("absent", "there is no result here")]:
            self.assertIn(cause, self.furca("plot", *words.split(), status=2).stderr)
        done = self.furca("plot", "stored", "--out", "no/a.svg", status=1)
        self.assertIn("cannot write", done.stderr)

    def test_damage_is_named(self) -> None:
        for name, old, new, cause in [
                ("result.json", '"version": 1', '"version": 2', "use a newer furca"),
                ("result.json", "furca-result", "other", "not a result of furca"),
                ("result.json", '"points"', '"points', "not a JSON object"),
                ("result.json", '"branch": 2', '"branch": 99', "branch that is not listed"),
                ("result.json", '"parameter": "mu"', '"parameter": 1', "has the wrong type"),
                ("branch-2.csv", "x_max", "top", "no column 'x_max'"),
                ("branch-2.csv", ",true", ",1,true", "do not match the header"),
                ("branch-1.csv", "\n-1.5,", "\n-1.5x,", "'-1.5x' is not a number")]:
            with self.subTest(cause):
                whole = self.read(f"stored/{name}")
                self.write(f"stored/{name}", whole.replace(old, new))
                message = self.furca("plot", "stored", status=2).stderr
                self.write(f"stored/{name}", whole)
                self.assertIn(name, message)
                self.assertIn(cause, message)
        (self.folder / "stored/branch-1.csv").unlink()
        self.assertIn("branch-1.csv: it is missing", self.furca("plot", "stored", status=2).stderr)

    def test_a_later_kind_of_point_is_left_out_with_a_warning(self) -> None:
        index = self.read("stored/result.json")
        self.write("stored/result.json", index.replace('"type": "hopf"', '"type": "novel"'))
        self.assertIn("HB1 is left out", self.furca("plot", "stored").stderr)
        self.assertEqual(Picture(self.read("plot.svg")).texts("labels"), ["SN1"])
