"""The view of report.html: zooms, themes, and what lasts through Back and through a new result."""

from report_case import ReportCase, numbers_in
from workspace import BAUTIN


class Zoom(ReportCase):
    def setUp(self) -> None:
        super().setUp()
        self.open(BAUTIN)
        self.whole = self.limits()

    def turn_wheel(self, at: tuple[float, float]) -> list[float]:
        before = self.limits()
        self.browser.mouse("Wheel", at, deltaX=0, deltaY=-300)
        self.browser.wait_until(lambda: self.limits() != before)
        return self.limits()

    def test_the_mouse_zooms_and_pans(self) -> None:
        self.browser.drag(self.screen(0, 1), self.screen(-0.5, 1))
        self.assertAlmostEqual(self.limits()[0], -1, delta=0.02)
        low, high = self.turn_wheel(self.screen(0, 0))[:2]
        self.assertLess(high - low, 2)
        self.assertAlmostEqual(high / low, -1.5, delta=0.05)

    def test_a_drag_with_shift_zooms_to_its_box(self) -> None:
        self.browser.drag(self.screen(0.5, 1), self.screen(-1, -0.5), shift=True)
        self.assert_near(self.limits(), [-1, 0.5, -0.5, 1], 0.01)
        self.click("#reset")
        self.assertEqual(self.limits(), self.whole)

    def test_the_button_makes_one_drag_a_box(self) -> None:
        self.click("#zoom-box")
        self.browser.drag(self.screen(-1, 0), self.screen(0, 1))
        self.assert_near(self.limits(), [-1, 0, 0, 1], 0.01)
        self.browser.drag(self.screen(-0.25, 0.5), self.screen(-0.75, 0.5))
        self.assert_near(self.limits(), [-0.5, 0.5, 0, 1], 0.01)

    def test_a_drag_along_an_axis_zooms_only_that(self) -> None:
        level = self.middle("#diagram .tick.across")[1]
        self.browser.drag((self.screen(-1, 0)[0], level), (self.screen(0.5, 0)[0], level))
        self.assert_near(self.limits(), [-1, 0.5, *self.whole[2:]], 0.01)

    def test_the_wheel_on_an_axis_zooms_only_that(self) -> None:
        limits = self.turn_wheel(self.middle("#diagram .tick.up", "0"))
        self.assert_near(limits[:2], self.whole[:2])
        self.assertLess(limits[3] - limits[2], (self.whole[3] - self.whole[2]) / 2)

    def test_keys_zoom_one_axis(self) -> None:
        self.focus("#diagram")
        for key, factors in [("x", (0.5, 1)), ("Y", (0.5, 2)), ("X", (1, 2)), ("y", (1, 1))]:
            self.browser.press(key)
            ends = self.limits()
            self.assert_near([(ends[k + 1] - ends[k]) / (self.whole[k + 1] - self.whole[k])
                              for k in (0, 2)], factors)

    def test_limits_can_be_typed_and_wrong_ones_are_refused(self) -> None:
        for wrong in ("2", "abc", " "):
            self.set_limits(wrong, 1)
            self.assertIn("the smaller one first", self.ask("#x-from", "validationMessage"))
            self.assertEqual(self.limits(), self.whole)
            self.browser.press("Escape")
        self.set_limits(-0.5, 0.25, 1e-3, 2)
        self.assert_near(self.limits(), [-0.5, 0.25, 1e-3, 2])


class Memory(ReportCase):
    def view(self) -> list[object]:
        menus = [self.ask(f"#{name}", "selectedOptions[0].text")
                 for name in ("subject", "x-measure", "y-measure", "second-quantity")]
        return [*menus, self.ask("#y-log", "checked"), self.text("#diagram text"),
                self.text("#phase .title"), self.text("#solution-title"), self.values()]

    def test_back_and_reload_return_to_the_menus_and_their_picture(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        self.select("subject", "branches")
        self.select("y-measure", "square")
        self.click("#y-log")
        self.click("#points button", "SN1")
        self.focus("#diagram")
        for key in ("ArrowRight", "+"):
            self.browser.press(key)
        self.select("second-quantity", "square")
        view = self.view()
        self.assertEqual(view[:5], ["branches at b = 2", "mu", "square", "square", True])
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "square"])
        self.browser.wait_until(lambda: "phase-y=square" in self.browser.evaluate("location.hash"))

        self.browser.open(self.folder / "model.out/diagram.svg")
        self.browser.go_back()
        self.assertEqual(self.view(), view)
        self.browser.load("Page.reload")
        self.assertEqual(self.view(), view)

    def test_an_address_that_does_not_fit_gives_the_usual_view(self) -> None:
        self.open(BAUTIN)
        view, address = self.view(), self.browser.evaluate("location.href")
        for fragment in ("x=absent&y=%3Cimg%3E", "show=curves&x=mu&y=x",
                         "x=mu&y=x&x-range=1_0&y-range=a_%&phase-y=mu&point=XX9&at.mu=no"):
            self.browser.load("Page.navigate", url="about:blank")
            self.browser.load("Page.navigate", url=f"{address}#{fragment}")
            self.assertEqual(self.view(), view)

    def test_a_new_result_keeps_the_view_and_the_focus(self) -> None:
        self.open(BAUTIN)
        self.select("y-measure", "square")
        self.set_limits(-1.2, 0.2, -0.5, 2)
        self.focus("#diagram")
        self.furca("run", "model.yaml", "--set", "b=1")
        self.show(self.data())
        self.assertEqual(self.browser.texts("#diagram .title"), ["μ", "square"])
        self.assert_near(self.limits(), [-1.2, 0.2, -0.5, 2])
        self.assertEqual(numbers_in(self.values())[0], -0.25)
        self.assert_near(self.middle("#diagram .chosen"), self.screen(-0.25, 0.5), 1)
        self.assertEqual(self.browser.texts("#points button"), ["SN1", "HB1"])
        self.browser.press("n")
        self.assertRegex(self.text("#solution-title"), "^HB1:")

    def test_another_model_replaces_everything(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3", "--report", "mu=7")
        self.furca("run", self.write("model.yaml", """
            parameters: {k: 1}
            equations: {u: k - u}
            initial: {u: 1}
            continuation: {parameter: k, range: [1, 2]}"""))
        self.show(self.data())
        self.assertEqual(self.browser.texts("#diagram .title"), ["k", "u"])
        self.assertEqual(self.browser.texts("#y-measure option"), ["k", "u", "period"])
        self.assertEqual(self.browser.texts("#warnings, #points, #time svg"), [])
        self.assertEqual(self.text("#solution-title"), "Branch 1: stable equilibrium")
        self.browser.evaluate("furca.report.viewer.unmount()")
        self.assertEqual(self.browser.texts(".furca-viewer"), [])


class Theme(ReportCase):
    def brightness(self, selector: str, part: str) -> float:
        colour = self.browser.evaluate(
            f"getComputedStyle(document.querySelector('{selector}')).{part}")
        return sum(numbers_in(colour)[:3]) / (3 * 255)

    def assert_theme(self, is_dark: bool) -> None:
        paper = self.brightness(".diagram", "backgroundColor")
        self.assertEqual(paper < 0.5, is_dark)
        for selector, part in [("#diagram .line", "stroke"), ("#diagram .label", "fill"),
                               ("#diagram .tick", "fill"), ("#points td + td", "color")]:
            self.assertGreater(abs(self.brightness(selector, part) - paper), 0.5, selector)

    def test_follows_the_system_until_the_button_is_pressed(self) -> None:
        self.browser.prefer("dark")
        self.open(BAUTIN)
        self.assert_theme(is_dark=True)
        self.click("#theme")
        self.assert_theme(is_dark=False)
        self.browser.load("Page.reload")
        self.assert_theme(is_dark=False)
        self.click("#theme")
        self.assert_theme(is_dark=True)
        self.browser.prefer("light")
        self.browser.wait_until(lambda: self.ask("#theme", "ariaPressed") == "false")
        self.assert_theme(is_dark=False)
