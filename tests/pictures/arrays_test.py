"""Arrays in the figures and the report, on models whose patterns and waves are known."""

import cmath
import json
import math
import re
from typing import Any

from report_case import ReportCase
from workspace import Picture, Workspace

# u[i] = a*i^2, and v[i] = -i.
STEADY = """
sizes: {N: 4}
indices: {i: [3, N + 2]}
parameters: {a: 1}
equations: {"u[i]": "a*i^2 - u[i]", "v[i]": "-i - v[i]"}
initial: {u: 0, v: 0}
continuation: {parameter: a, range: [1, 3]}
"""

# x + iy = sqrt(mu) exp(it), so that w[i] = sqrt(mu) cos(t - 2 pi i/N) is a wave that rises.
WAVE = """
sizes: {N: 8}
indices: {i: [1, N]}
parameters: {mu: 1}
equations:
  x: (mu - x^2 - y^2)*x - y
  y: x + (mu - x^2 - y^2)*y
observables:
  w[i]: x*cos(2*pi*i/N) + y*sin(2*pi*i/N)
initial: {x: 1, y: 0}
continuation: {parameter: mu, range: [-1, 5]}
"""

# The mode 1 has the growth rate a - 2, and its four images differ only in their order.
RING = """
indices: {i: {range: [1, 4], ring: true}}
parameters: {a: 0}
equations:
  u[i]: (a - 3)*u[i] - u[i+2] + 0.1*u[i]^2 - u[i]^3
initial: {u: 0}
continuation: {parameter: a, range: [1, 2.5]}
"""


def lightness_at(picture: Picture, across: float, up: float) -> int:
    """The green of the colour at these shares of the frame, which rises with the value."""
    left, top, width, height = picture.frame
    x, y = left + across * width, top + (1 - up) * height
    (colour,) = (path.attrib["fill"] for path in picture.elements("colours", "path")
                 for box in re.findall(r"M(\d+) (\d+)H(\d+)V(\d+)", path.attrib["d"])
                 if int(box[0]) <= x < int(box[2]) and int(box[1]) <= y < int(box[3]))
    return int(colour[3:5], 16)


class Figures(Workspace):
    def run_model(self, text: str, *words: str) -> None:
        self.furca("run", self.write("m.yaml", text), *words)

    def drawn(self, *words: str) -> Any:
        self.furca("plot", "m.out", "--out", "drawn.json", *words)
        return json.loads(self.read("drawn.json"))

    def test_a_profile_has_each_value_at_its_index(self) -> None:
        self.run_model(STEADY, "--report", "a=2")
        (row,) = self.drawn("--at", "AT1")["rows"]
        expected = ([18, 32, 50, 72], [-3, -4, -5, -6])
        for figure, values in zip(row["figures"], expected, strict=True):
            (line,) = figure["series"][0]["lines"]
            self.assertEqual([(x, round(y, 8)) for x, y in line], list(zip((3, 4, 5, 6), values)))
        picture = Picture(self.read("m.out/profiles.svg"))
        self.assertEqual(picture.texts("captions"), ["m", "AT1: stable equilibrium, a = 2"])
        self.assertEqual(picture.texts("axes")[:4], ["3", "4", "5", "6"])

    def test_a_long_array_makes_no_more_figures(self) -> None:
        self.run_model(STEADY, "--set", "N=200", "--report", "a=1.1,1.2,1.3,1.4,1.5,1.6,1.7,1.8")
        self.assertEqual({file.name for file in self.folder.glob("m.out/*.svg")},
                         {"diagram.svg", "profiles.svg"})
        self.assertEqual(self.read("m.out/profiles.svg").count('axes"'), 6 * 2)

    def test_the_numbers_in_xppaut_names_are_an_index(self) -> None:
        self.furca("run", self.write("m.ode", "par a=1\nu[5..20]'=a*[j]-u[j]\nu[0..4]'=[j]-u[j]"),
                   "--report", "a=1")
        (line,) = self.drawn("--at", "AT1")["rows"][0]["figures"][0]["series"][0]["lines"]
        self.assertEqual([(x, round(y, 8)) for x, y in line], [(k, k) for k in range(21)])

    def test_rounding_is_not_enlarged_into_a_pattern(self) -> None:
        self.run_model(STEADY.replace("a*i^2", "a + 1e-10*i"), "--report", "a=2")
        low, high = self.drawn("--at", "AT1")["rows"][0]["figures"][0]["y"]["range"]
        self.assertGreater(high - low, 1)

    def test_a_cycle_is_its_index_against_time(self) -> None:
        self.run_model(WAVE, "--report", "mu=4")
        colours = self.drawn("--at", "AT2")["rows"][0]["figures"][0]["colours"]
        self.assertAlmostEqual(colours["x"][-1], 2 * math.pi, places=6)
        start = cmath.phase(complex(colours["values"][0][7], colours["values"][0][1]))
        for time, values in zip(colours["x"], colours["values"], strict=True):
            for i, value in zip(colours["y"], values, strict=True):
                phase = start + time - math.pi * i / 4
                self.assertAlmostEqual(value, 2 * math.cos(phase), places=5)
        self.assertEqual(self.read("m.out/profiles.svg").count('colours">'), 1)

    def test_the_colours_follow_the_crest_of_a_wave(self) -> None:
        model = self.write("m.yaml", WAVE)
        for sign in (1, -1):
            self.furca("simulate", model, "--time", str(sign * 2 * math.pi), "--y", "w",
                       "--plot", "wave.svg")
            picture = Picture(self.read("wave.svg"))
            for crest in range(1, 8):
                column = {i: lightness_at(picture, crest / 8, (i - 0.5) / 8) for i in range(1, 9)}
                self.assertEqual(max(column, key=column.__getitem__), crest)
            self.assertIn("−0.5", picture.texts("scale"))

    def test_a_map_has_a_cell_for_each_step(self) -> None:
        model = self.write("m.yaml", "indices: {i: {range: [0, 7], ring: true}}\n"
                                     "map:\n  u[i]: u[i-1]\ninitial:\n  u[i]: i == 0")
        self.furca("simulate", model, "--time", "7", "--plot", "steps.svg")
        picture = Picture(self.read("steps.svg"))
        self.assertEqual(len(picture.elements("colours", "path")), 2)
        self.assertGreater(lightness_at(picture, 3.1 / 8, 3.9 / 8),
                           lightness_at(picture, 2.9 / 8, 3.9 / 8))

    def test_the_diagram_has_the_least_and_the_greatest_element(self) -> None:
        self.run_model(STEADY)
        (series,) = self.drawn()["series"]
        for line, factor in zip(series["lines"], (36, 9), strict=True):
            for a, u in line:
                self.assertAlmostEqual(u, factor * a, places=5)
        self.furca("plot", "m.out", "m.out")
        self.assertIn("u, least and greatest element",
                      Picture(self.read("plot.svg")).texts("titles"))

    def test_images_that_coincide_are_drawn_once(self) -> None:
        self.run_model(RING, "--report", "a=2.4")
        points = json.loads(self.read("m.out/result.json"))["points"]
        originals = [point for point in points if "copy_of" not in point]
        self.assertLess(len(originals), len(points))
        self.assertEqual(len(self.drawn()["markers"]), len(originals))
        self.assertEqual(len(self.drawn("--y", "u[1]")["markers"]), len(points))

    def test_names_stay_text(self) -> None:
        self.run_model(STEADY + "name: <b>&\n", "--report", "a=2")
        self.assertEqual(Picture(self.read("m.out/profiles.svg")).texts("captions")[0], "<b>&")

    def test_a_plot_replaces_only_its_own_kind(self) -> None:
        self.run_model(WAVE, "--report", "mu=4")
        for _ in range(2):
            self.furca("plot", "m.out", "--at", "AT2,AT1")
        self.assertEqual(len(Picture(self.read("plot.svg")).texts("captions")), 3)

    def test_mistakes_are_named(self) -> None:
        self.run_model(WAVE, "--report", "mu=4")
        self.write("m.out/orbit-AT2.csv", "t,x,y\n1,0,0\n0,0,0\n")
        for words, cause in ((["--at", "AT9"], "has no point 'AT9'"),
                             (["--at", "AT1,"], "labels of points"),
                             (["--at", "AT1", "--y", "x"], "there is no 'x'"),
                             (["--at", "AT1", "--curves"], "does not go with"),
                             (["--at", "AT2"], "times do not ascend")):
            self.assertIn(cause, self.furca("plot", "m.out", *words, status=2).stderr)
        self.run_model(WAVE.replace("w[i]", "w").replace("*i/N", "/N"))
        self.assertFalse((self.folder / "m.out/profiles.svg").exists())
        self.assertIn("no indexed variables",
                      self.furca("plot", "m.out", "--at", "HB1", status=2).stderr)


class Report(ReportCase):
    def test_an_equilibrium_has_its_profiles(self) -> None:
        self.open(STEADY, "--report", "a=2")
        heights = self.browser.evaluate(
            "[...document.querySelectorAll('#profiles svg:first-child circle')]"
            ".map(dot => dot.cy.baseVal.value)")
        for height, i in zip(heights, (3, 4, 5, 6), strict=True):
            self.assertAlmostEqual((height - heights[0]) / (heights[-1] - heights[0]),
                                   (i * i - 9) / 27, delta=0.005)

    def test_a_cycle_has_its_picture(self) -> None:
        self.open(WAVE, "--report", "mu=4")
        self.assertTrue(self.browser.texts("#profiles .cells path"))
        self.assertIn("0", self.browser.texts("#profiles .scale"))
        (profile,) = self.data()["points"][-1]["profiles"]
        rows = profile["rows"]
        lag = len(rows[0]) // len(rows)
        for row, above in zip(rows, rows[1:]):
            for sign, later in zip(row, above[lag:]):
                self.assertAlmostEqual(ord(sign), ord(later), delta=1)
