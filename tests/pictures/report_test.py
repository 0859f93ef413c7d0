"""report.html in a real browser, with its mouse and its keyboard."""

import json
import math
import re
from typing import ClassVar

from browser import Browser
from workspace import BAUTIN, PROJECT, Point, Workspace


def numbers_in(text: str) -> list[float]:
    words = re.findall(r"-?\d[\d.]*(?:e-?\d+)?", text.replace("\u2212", "-"))
    return [float(word) for word in words]


class Report(Workspace):
    browser: ClassVar[Browser]

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def open(self, model: str, *words: str) -> None:
        self.furca("run", self.write("model.yaml", model), *words)
        self.browser.open(self.folder / "model.out/report.html")

    def tearDown(self) -> None:
        self.assertEqual(self.browser.events_named("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.events_named("Log.entryAdded"), [])
        self.assertEqual(len(self.browser.events_named("Network.requestWillBeSent")), 1)

    def text(self, selector: str) -> str:
        return " ".join(self.browser.texts(selector))

    def screen(self, x: float, y: float) -> Point:
        left, top = self.browser.evaluate(
            f"(({{x, y}}) => [x, y])(new DOMPoint(...view.chart.pixel([{x}, {y}]))"
            ".matrixTransform(stage.getScreenCTM()))")
        return left, top

    def x_range(self) -> list[float]:
        return list(self.browser.evaluate("view.axes[0].range"))

    def select(self, control: str, name: str) -> None:
        self.browser.evaluate(f"""{{
            const select = document.getElementById("{control}");
            select.value = [...select.options].find((option) => option.text === "{name}").value;
            select.dispatchEvent(new Event("change"));
        }}""")

    def test_shows_the_model_the_table_and_the_warnings(self) -> None:
        self.open(BAUTIN, "--report", "mu=7")
        self.assertIn("dx/dt = growth*x - y", self.text("#equations"))
        self.assertIn("subcritical Hopf", self.text("#points td"))
        self.assertIn("mu = 7 is left out", self.text("#warnings li"))
        self.assertEqual(self.browser.texts("#diagram .label"), ["SN1", "HB1"])

    def test_a_click_on_a_branch_shows_its_solution(self) -> None:
        self.open(BAUTIN)
        place = self.screen(0.6**4 - 2 * 0.6**2, -0.6)
        self.browser.mouse("Moved", place)
        self.assertIn("unstable cycle", self.text("#tooltip"))
        self.assertIn("period = 6.283", self.text("#tooltip"))
        self.browser.drag(place, place)
        self.assertEqual(self.text("#solution-title"), "Branch 2: unstable cycle")
        mu, _, r = numbers_in(self.text("#solution-values"))[:3]
        self.assertAlmostEqual(r, 0.6, delta=0.1)
        self.assertAlmostEqual(mu, r**4 - 2 * r**2, delta=1e-3)
        multiplier = numbers_in(self.text("#spectrum-values li"))[0]
        self.assertAlmostEqual(math.log(multiplier), 8 * math.pi * r**2 * (1 - r**2), delta=0.02)
        for x, y in zip(*self.browser.evaluate("[1, 2].map(orbitOf(chosen).values)")):
            self.assertAlmostEqual(math.hypot(x, y), r, delta=1e-3)
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)
        self.assertEqual(len(self.browser.texts("#time .line")), 2)

        self.browser.drag(self.screen(0.5, 0), self.screen(0.5, 0))
        mu = numbers_in(self.text("#solution-values"))[0]
        self.assertEqual(self.text("#spectrum-title"), "Eigenvalues")
        self.assertEqual(len(self.browser.texts("#spectrum .root")), 2)
        real, imaginary = numbers_in(self.text("#spectrum-values li"))[:2]
        self.assertAlmostEqual(complex(real, imaginary), complex(mu, 1), delta=1e-5)

    def test_the_mouse_zooms_and_pans(self) -> None:
        self.open(BAUTIN)
        self.browser.drag(self.screen(0, 1), self.screen(-0.5, 1))
        self.assertAlmostEqual(self.x_range()[0], -1, delta=0.02)
        self.browser.mouse("Wheel", self.screen(0, 0), deltaX=0, deltaY=-300)
        low, high = self.x_range()
        self.assertLess(high - low, 2)
        self.assertAlmostEqual(high / low, -1.5, delta=0.05)

    def test_the_keyboard_reaches_everything(self) -> None:
        self.open(BAUTIN)
        for _ in range(12):
            if self.browser.evaluate("document.activeElement.id") != "diagram":
                self.browser.press("Tab")
        for key, title in [("n", "HB1: subcritical Hopf"), ("p", "SN1: saddle-node of cycles"),
                           ("ArrowRight", "Branch 2: stable cycle"), ("ArrowLeft", "SN1"),
                           ("ArrowLeft", "Branch 2: unstable cycle"), ("ArrowUp", "Branch 1")]:
            self.browser.press(key)
            self.assertIn(title, self.text("#solution-title"))
        self.browser.press("+")
        low, high = self.x_range()
        self.assertAlmostEqual(high - low, 1.25)
        self.browser.press("0")
        self.browser.press("ArrowRight", shift=True)
        self.assertEqual(self.x_range(), [-1.25, 1.25])

    def test_the_axes_can_be_chosen(self) -> None:
        self.open(BAUTIN)
        self.select("x-measure", "square")
        self.select("y-measure", "period")
        self.browser.evaluate("document.getElementById('x-log').click()")
        self.assertEqual(self.browser.texts("#diagram .title"), ["square", "period"])
        self.browser.mouse("Moved", self.screen(math.log10(1), 2 * math.pi))
        self.assertIn("SN1", self.text("#tooltip"))

    def test_shows_the_curves_of_two_parameters(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "b"])
        self.assertIn("GH1", self.browser.texts("#diagram .label"))
        self.assertCountEqual(self.browser.texts("#legend li"), [
            "subcritical Hopf", "supercritical Hopf", "saddle-node of cycles", "a stable cycle",
            "a stable equilibrium", "a stable equilibrium and a stable cycle"])
        self.browser.drag(self.screen(-0.25, 1), self.screen(-0.25, 1))
        self.assertIn("saddle-node of cycles", self.text("#solution-title"))
        mu, b = numbers_in(self.text("#solution-values"))[:2]
        self.assertAlmostEqual(mu, -b * b / 4, delta=1e-3)
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)
        self.select("subject", "branches")
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "x"])

    def test_a_click_in_a_region_shows_its_solutions(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        self.browser.drag(self.screen(-0.4, 2.5), self.screen(-0.4, 2.5))
        self.assertIn("a stable equilibrium and a stable cycle", self.text("#solution-title"))
        for kind in ("stable equilibrium", "unstable cycle"):
            self.assertIn(kind, self.text("#region-solutions"))

    def test_opens_on_a_cycle_where_no_bifurcation_has_one(self) -> None:
        self.open(BAUTIN, "--set", "b=-1")
        self.assertIn("stable cycle", self.text("#solution-title"))
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)

    def test_an_area_lies_between_its_extremes_and_within_the_frame(self) -> None:
        self.open(BAUTIN)
        ends = [{"min": [mu, -1], "max": [mu, 0.5]} for mu in (0, 9)]
        shading = {"name": "chaos", "colour": "#e69f00", "opacity": 0.3, "swaths": [ends]}
        box = self.browser.evaluate(f"""
            result.shadings = [{json.dumps(shading)}];
            view.draw();
            document.querySelector("#diagram .area").getBoundingClientRect().toJSON()""")
        for found, expected in zip([box[side] for side in ("left", "top", "right", "bottom")],
                                   [*self.screen(0, 0.5), *self.screen(1, -1)]):
            self.assertAlmostEqual(found, expected, delta=1)
        self.assertIn("chaos", self.browser.texts("#legend li"))

    def test_markup_in_a_model_stays_text(self) -> None:
        name = "</title><script>window.broken = 1</script>{{data}}"
        description = "</script><img src=x onerror='window.broken = 1'><!-- & \"quoted\""
        self.open(f"name: {json.dumps(name)}\ndescription: {json.dumps(description)}{BAUTIN}")
        self.assertEqual([self.text(part) for part in ("title", "#name", "#description")],
                         [name, name, description])
        self.assertIsNone(self.browser.evaluate("window.broken"))
        self.assertEqual(self.browser.texts("img"), [])

    def test_each_shipped_model_has_a_small_page_that_shows_its_solutions(self) -> None:
        for model in sorted((PROJECT / "models").glob("*.yaml")):
            with self.subTest(model.name):
                self.open(model.read_text(encoding="utf-8"))
                self.assertLess((self.folder / "model.out/report.html").stat().st_size, 2_000_000)
                self.browser.evaluate("""
                    for (const {solutions} of result.branches) showSolution(solutions.at(-1));
                    for (const point of result.points) showSolution(point);""")
                self.assertTrue(self.browser.texts("#diagram .line"))
                self.tearDown()
