"""report.html on a screen 400 pixels wide, with fingers."""

from report_case import ReportCase
from workspace import BAUTIN


class Phone(ReportCase):
    def setUp(self) -> None:
        super().setUp()
        self.browser.emulate(400, 700, is_phone=True)

    def test_text_is_readable_and_nothing_is_wider_than_the_screen(self) -> None:
        self.open(BAUTIN.replace("square", "a_name_" + "that_is_long_" * 4), "--second", "b=-1:3")
        self.ask("#points button", "click()", "SN1")
        for pop_up in ("#export", "#limits"):
            self.click(pop_up)
            self.assertGreaterEqual(self.box(f"{pop_up} + .sheet")["left"], 0)
            self.assertEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 400)
        sizes = self.browser.evaluate("""
            [...document.querySelectorAll("main *")]
              .filter((one) => one.firstChild instanceof Text && one.checkVisibility())
              .map((one) => parseFloat(getComputedStyle(one).fontSize)
                            * (one.ownerSVGElement?.getScreenCTM().a ?? 1))""")
        self.assertGreater(len(sizes), 50)
        self.assertGreaterEqual(min(sizes), 11.9)

    def test_the_charts_follow_a_turn_of_the_phone(self) -> None:
        self.open(BAUTIN)
        self.browser.emulate(700, 400, is_phone=True)
        self.browser.wait_until(lambda: self.box("#diagram")["width"] > 600)
        self.assertAlmostEqual(self.ask("#diagram", "getScreenCTM().a"), 1, delta=0.01)

    def test_a_pinch_keeps_what_is_under_each_finger(self) -> None:
        self.open(BAUTIN)
        places = [(-0.6, -0.4), (0.1, 0.4)]
        moments = [[self.screen(-0.25 + factor * (x + 0.25), factor * y) for x, y in places]
                   for factor in (1, 1.5, 2)]
        self.browser.touch(*moments)
        for place, finger in zip(places, moments[-1]):
            self.assert_near(self.screen(*place), finger, 3)
        self.assertEqual(self.browser.evaluate("[visualViewport.scale, scrollY]"), [1, 0])

    def test_one_finger_pans_sideways_and_scrolls_the_page(self) -> None:
        self.open(BAUTIN)
        heights = self.limits()[2:]
        self.browser.touch(*([self.screen(x, 1 + x / 10)] for x in (0, -0.25, -0.5)))
        self.assert_near(self.limits(), [-1, 1.5, *heights], 0.02)
        self.browser.touch(*([self.screen(0.5, y)] for y in (-1, 0, 1)))
        self.browser.wait_until(lambda: self.browser.evaluate("scrollY") > 0)

    def test_a_tap_chooses_and_tells_what(self) -> None:
        self.open(BAUTIN)
        x, y = self.screen(0, 0)
        self.browser.touch([(x - 9, y + 7)])
        self.assertRegex(self.text("#solution-title"), "^HB1:")
        self.assertIn("HB1", self.text("#tooltip"))
        self.assert_in_sight("#tooltip")

    def test_a_choice_in_the_table_brings_the_solution_into_sight(self) -> None:
        self.open(BAUTIN)
        self.ask("#points", "scrollIntoView()")
        self.click("#points button", "HB1")
        self.assertRegex(self.text("#solution-title"), "^HB1:")
        for part in ("#solution-title", "#phase"):
            self.assert_in_sight(part)
        self.click("#back")
        self.assert_in_sight("#points")
        self.assertEqual(self.browser.evaluate("document.activeElement.textContent"), "HB1")
