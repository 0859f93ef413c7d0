"""What report.html shows, in a real browser, and how solutions are chosen in it."""

import json
import math

from report_case import ReportCase, numbers_in
from workspace import BAUTIN, PROJECT, rows_of


class Report(ReportCase):
    def test_shows_the_model_the_table_and_the_warnings(self) -> None:
        self.open(BAUTIN, "--report", "mu=7")
        self.assertIn("dx/dt = growth*x - y", self.text("#equations"))
        self.assertIn("subcritical Hopf", self.text("#points td"))
        self.assertIn("mu = 7 is left out", self.text("#warnings li"))
        self.assertEqual(self.browser.texts("#diagram .label"), ["SN1", "HB1"])

    def test_a_screen_reader_has_names_for_the_tables_and_the_controls(self) -> None:
        self.open(BAUTIN)
        nodes = [(node["role"]["value"], node["name"]["value"])
                 for node in self.browser.call("Accessibility.getFullAXTree")["nodes"]
                 if not node["ignored"] and "name" in node]
        self.assertEqual([name for role, name in nodes if role == "table"],
                         ["Special points", "What attracts"])
        controls = [name for role, name in nodes if role in ("button", "combobox", "checkbox")]
        self.assertIn("Zoom to a box", controls)
        self.assertNotIn("", controls)

    def test_a_click_on_a_branch_shows_its_solution(self) -> None:
        self.open(BAUTIN)
        row = min(rows_of(self.read("model.out/branch-2.csv")),
                  key=lambda row: abs(float(row["x_max"]) - 0.6))
        place = self.screen(float(row["mu"]), float(row["x_min"]))
        self.browser.mouse("Moved", place)
        self.assertIn("unstable cycle", self.text("#tooltip"))
        self.assertIn("period = 6.283", self.text("#tooltip"))
        self.browser.click(place)
        self.assertEqual(self.text("#solution-title"), "Branch 2: unstable cycle")
        mu, _, r = numbers_in(self.values())[:3]
        self.assertAlmostEqual(r, 0.6, delta=0.1)
        self.assertAlmostEqual(mu, r**4 - 2 * r**2, delta=1e-3)
        multiplier = numbers_in(self.text("#spectrum-values li"))[0]
        self.assertAlmostEqual(math.log(multiplier), 8 * math.pi * r**2 * (1 - r**2), delta=0.02)
        orbit = self.box("#phase .line")
        corners = [*self.screen(-r, r, "#phase"), *self.screen(r, -r, "#phase")]
        self.assert_near([orbit[side] for side in ("left", "top", "right", "bottom")], corners, 1.5)

        mu = min((float(row["mu"]) for row in rows_of(self.read("model.out/branch-1.csv"))),
                 key=lambda mu: abs(mu - 0.5))
        self.browser.click(self.screen(mu, 0))
        self.assertEqual(self.text("#spectrum-title"), "Eigenvalues")
        self.assertEqual(len(self.browser.texts("#spectrum .root")), 2)
        real, imaginary = numbers_in(self.text("#spectrum-values li"))[:2]
        self.assertAlmostEqual(complex(real, imaginary), complex(mu, 1), delta=1e-5)

    def test_the_keyboard_reaches_everything(self) -> None:
        self.open(BAUTIN)
        self.tab_to("diagram")
        for key, title in [("n", "HB1: subcritical Hopf"), ("p", "SN1: saddle-node of cycles"),
                           ("ArrowRight", "Branch 2: stable cycle"), ("ArrowLeft", "SN1"),
                           ("ArrowLeft", "Branch 2: unstable cycle"), ("ArrowUp", "Branch 1")]:
            self.browser.press(key)
            self.assertIn(title, self.text("#solution-title"))
        self.browser.press("+")
        low, high = self.limits()[:2]
        self.assertAlmostEqual(high - low, 1.25)
        self.browser.press("0")
        self.browser.press("ArrowRight", shift=True)
        self.assert_near(self.limits()[:2], [-1.25, 1.25])

    def test_the_axes_can_be_chosen(self) -> None:
        self.open(BAUTIN)
        self.select("x-measure", "square")
        self.select("y-measure", "period")
        self.click("#x-log")
        self.assertEqual(self.browser.texts("#diagram .title"), ["square", "period"])
        self.browser.mouse("Moved", self.screen(1, 2 * math.pi))
        self.assertIn("SN1", self.text("#tooltip"))

    def test_shows_the_curves_of_two_parameters(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "b"])
        self.assertIn("GH1", self.browser.texts("#diagram .label"))
        self.assertCountEqual(self.browser.texts("#legend li"), [
            "subcritical Hopf", "supercritical Hopf", "saddle-node of cycles", "a stable cycle",
            "a stable equilibrium", "a stable equilibrium and a stable cycle"])
        self.browser.click(self.screen(-0.25, 1))
        self.assertIn("saddle-node of cycles", self.text("#solution-title"))
        mu, b = numbers_in(self.values())[:2]
        self.assertAlmostEqual(mu, -b * b / 4, delta=5e-3)
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)
        self.select("subject", "branches")
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "x"])

    def test_a_region_tells_of_the_place_under_the_pointer(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        for place in [(-0.2, 2.8), (-1.2, 2.7)]:
            self.browser.mouse("Moved", self.screen(*place))
            self.assertIn("a stable equilibrium and a stable cycle", self.text("#tooltip"))
            self.assert_near(numbers_in(self.text("#tooltip")), place, 0.02)
            self.browser.click(self.screen(*place))
            self.assert_near(numbers_in(self.values()), place, 0.02)
            self.assert_near(self.middle("#diagram .chosen"), self.screen(*place), 2)
            self.assertEqual(self.box("#phase")["width"], 0)
        for kind in ("stable equilibrium", "unstable cycle"):
            self.assertIn(kind, self.text("#region-solutions"))

        mu, b = numbers_in(self.text("#region-solutions button:last-child"))[:2]
        self.click("#region-solutions button:last-child")
        self.assertEqual(numbers_in(self.values())[:2], [mu, b])
        self.assert_near(self.middle("#diagram .chosen"), self.screen(mu, b), 2)
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)

    def test_between_two_solutions_the_values_are_those_at_the_pointer(self) -> None:
        self.open(BAUTIN)
        rows = [float(row["mu"]) for row in rows_of(self.read("model.out/branch-2.csv"))]
        low, high = min(mu for mu in rows if mu > 0.3), max(mu for mu in rows if mu <= 0.3)
        mu, room = (low + high) / 2, abs(high - low) / 4
        r = math.sqrt(1 + math.sqrt(1 + mu))
        self.set_limits(mu - room, mu + room, 1, 2)
        self.browser.mouse("Moved", self.screen(mu, r))
        self.assertIn("mu \u2248", self.text("#tooltip"))
        limits = self.limits()
        self.browser.click(self.screen(mu, r))
        self.assert_near(numbers_in(self.values())[:3], [mu, -r, r], 3e-3)
        self.assertIn("nearest computed solution, at mu = ", self.text("#solution-note"))
        self.assertEqual(self.limits(), limits)

    def test_a_label_can_be_clicked(self) -> None:
        self.open(BAUTIN)
        for label in ("HB1", "SN1"):
            self.click("#diagram .label", label)
            self.assertRegex(self.text("#solution-title"), f"^{label}:")

    def test_a_click_on_the_label_of_a_crowd_parts_it(self) -> None:
        self.open(BAUTIN, *(word for k in range(5) for word in ("--report", f"mu=-1.40{k}")))
        self.click("#diagram .label", "AT1 and 4 more")
        self.assertEqual(self.browser.texts("#diagram .label"), [f"AT{k}" for k in range(1, 6)])

    def test_n_and_p_go_on_from_the_chosen_solution(self) -> None:
        self.open(BAUTIN, "--report", "mu=-1.3")
        for mu, key, label in [(-0.5, "n", "HB1"), (-0.5, "p", "SN1"), (0.5, "p", "HB1"),
                               (-1.15, "n", "SN1"), (-1.15, "p", "AT1"), (0.5, "n", "AT1")]:
            self.browser.click(self.screen(mu, 0))
            self.browser.press(key)
            self.assertRegex(self.text("#solution-title"), f"^{label}:")
        self.click("#points button", "SN1")
        self.browser.press("n")
        self.assertRegex(self.text("#solution-title"), "^HB1:")

    def test_the_solution_stays_in_sight_beside_the_table(self) -> None:
        self.browser.emulate(1300, 600, is_phone=False)
        self.open(BAUTIN)
        self.click("#points button", "HB1")
        self.assertLess(self.box("#diagram")["top"], 0)
        self.assertRegex(self.text("#solution-title"), "^HB1:")
        for part in ("#solution-title", "#spectrum", "[aria-current=true] button"):
            self.assert_in_sight(part)

    def test_each_variable_fills_its_own_strip_against_time(self) -> None:
        self.open(BAUTIN.replace("square: s", "small: 5 + x/1000"))
        self.assertEqual(self.browser.texts("#time svg > .title:last-of-type"), ["x", "y", "small"])
        for k in (1, 2, 3):
            line, frame = (self.box(f"#time svg:nth-child({k}) .{part}")
                           for part in ("line", "frame"))
            self.assertGreater(line["height"], 0.8 * frame["height"])
        self.assert_near(self.limits("#time svg:nth-child(3)")[2:], [4.999, 5.001], 3e-4)

    def test_opens_on_a_cycle_where_no_bifurcation_has_one(self) -> None:
        self.open(BAUTIN, "--set", "b=-1")
        self.assertIn("stable cycle", self.text("#solution-title"))
        self.assertEqual(len(self.browser.texts("#phase .line")), 1)

    def test_an_area_lies_between_its_extremes_and_within_the_frame(self) -> None:
        self.open(BAUTIN)
        ends = [{"min": [mu, -1], "max": [mu, 0.5]} for mu in (0, 9)]
        shading = {"name": "chaos", "colour": "#e69f00", "opacity": 0.3, "swaths": [ends]}
        self.show({**self.data(), "shadings": [shading]})
        box = self.box("#diagram .area")
        self.assert_near([box[side] for side in ("left", "top", "right", "bottom")],
                         [*self.screen(0, 0.5), *self.screen(1, -1)], 1)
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
                titles = self.browser.evaluate("""
                    [...document.querySelectorAll("#points button")].map((button) => {
                      button.click();
                      return document.getElementById("solution-title").textContent.split(":")[0];
                    })""")
                self.assertEqual(titles, self.browser.texts("#points button"))
                self.focus("#diagram")
                for _ in self.data()["branches"][:8]:
                    self.browser.press("ArrowUp")
                self.assertNotIn("NaN", self.browser.evaluate(
                    "document.querySelector('main').innerHTML"))
                self.assertTrue(self.browser.texts("#diagram .line"))
                self.tearDown()
