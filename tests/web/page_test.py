"""furca.html in a browser. Its model has a Hopf point at mu = shift, and cycles of radius
sqrt(mu - shift) and period 2 pi / w."""

import csv
import json
import math
import os
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from report_case import ReportCase, numbers_in

PAGE = Path(os.environ["FURCA_ENGINE"]) / "furca.html"
CLOCK = """name: clock
parameters: {mu: 1, shift: 0.25, w: 2}
functions: {g: mu - shift - x^2 - y^2}
equations: {x: g*x - w*y, y: g*y + w*x}
initial: {x: 0.1, y: 0}
continuation: {parameter: mu, range: [-1, 3]}
"""
EDITOR = "[role=textbox][aria-label=Model]"
POINTS = "table[aria-label='Special points']"
REGIMES = "table[aria-label='What attracts']"


class PageTest(ReportCase):
    def setUp(self) -> None:
        super().setUp()
        self.browser.load("Page.navigate", url="about:blank")
        self.browser.open(PAGE)
        self.wait()

    def tearDown(self) -> None:
        self.assertEqual(self.browser.events_named("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.events_named("Log.entryAdded"), [])
        for event in self.browser.events_named("Network.requestWillBeSent"):
            self.assertRegex(event["request"]["url"], f"^(data:|blob:|{PAGE.as_uri()})")

    def phase(self) -> object:
        return self.browser.evaluate("document.getElementById('status')?.dataset.phase")

    def wait(self, phase: str = "done") -> None:
        self.browser.wait_until(lambda: self.phase() not in (None, "running"))
        self.assertEqual(self.phase(), phase, self.text("#mistake"))
        if phase == "done":
            self.browser.wait_until(lambda: self.ask("#questions", "ariaBusy") == "false")

    def type_model(self, text: str, phase: str = "done") -> None:
        self.focus(EDITOR)
        self.browser.call("Input.dispatchKeyEvent", type="keyDown", key="a", modifiers=2)
        self.browser.call("Input.insertText", text=text)
        self.browser.settle()
        self.wait(phase)

    def enter(self, name: str, value: object) -> None:
        self.ask(f"input[aria-label='{name}']", "select()")
        self.browser.call("Input.insertText", text=str(value))
        self.browser.press("Enter")

    def open_example(self, name: str) -> None:
        self.click("#examples")
        self.click("#gallery-list button", name)

    def hopf(self) -> float:
        cells = self.browser.texts(f"{POINTS} tbody td")
        return float(cells[cells.index("HB1") + 2])

    def export(self, name: str, kind: str) -> Path:
        self.click("#export")
        return self.browser.download(self.folder,
                                     lambda: self.click("#exports button", f"{name} {kind}"))

    def choose_file(self, path: Path) -> None:
        document = self.browser.call("DOM.getDocument")["root"]["nodeId"]
        node = self.browser.call("DOM.querySelector", nodeId=document, selector="#chooser")
        self.browser.call("DOM.setFileInputFiles", files=[str(path)], **node)

    def test_it_opens_on_a_drawn_model(self) -> None:
        self.assertLess(PAGE.stat().st_size, 8e6)
        self.assertIn("name: arctan", self.text(EDITOR))
        self.assertIn("saddle-node of cycles", self.text(POINTS))
        self.assertIn("a stable equilibrium and a stable cycle", self.text(REGIMES))
        self.assertIn("unstable cycle", self.text("#questions .legend"))

    def test_a_diagram_follows_what_is_written(self) -> None:
        self.type_model(CLOCK)
        self.assertAlmostEqual(self.hopf(), 0.25)
        self.type_model(CLOCK.replace("0.25", "0.75"))
        self.assertAlmostEqual(self.hopf(), 0.75)

    def test_a_mistake_is_marked_and_the_old_diagram_stays(self) -> None:
        self.type_model(CLOCK)
        self.type_model(CLOCK.replace("w*y", "omega*y"), "failed")
        self.assertRegex(self.text("#mistake"), "^Line 4: .*omega")
        self.assertEqual(self.text(".cm-lintRange-error"), "omega")
        self.assertAlmostEqual(self.hopf(), 0.25)
        self.assertIn("earlier", self.text("#status"))
        self.type_model(CLOCK)
        self.assertEqual(self.text("#mistake, .cm-lintRange-error"), "")

    def test_a_slider_and_a_field_move_the_diagram(self) -> None:
        self.type_model(CLOCK)
        self.scroll_to("[type=range][aria-label=shift]")
        box = self.box("[type=range][aria-label=shift]")
        middle = self.middle("[type=range][aria-label=shift]")
        self.browser.drag(middle, (box["right"] + 20, middle[1]))
        self.wait()
        self.assertAlmostEqual(self.hopf(), 0.5)
        self.enter("value of shift", "3/2")
        self.wait()
        self.assertAlmostEqual(self.hopf(), 1.5)
        self.enter("value of shift", "many")
        self.assertEqual(self.ask("[aria-label='value of shift']", "ariaInvalid"), "true")
        # The text wins once it says something else.
        self.type_model(CLOCK.replace("0.25", "0.75"))
        self.assertAlmostEqual(self.hopf(), 0.75)

    def test_a_run_shows_its_branches_early_and_can_be_stopped(self) -> None:
        self.open_example("hodgkin-huxley")
        self.browser.wait_until(lambda: self.text("#name") == "hodgkin-huxley")
        # From within the page, so that a quick machine cannot finish first.
        self.browser.evaluate("""new Promise((done) => {
          const slider = document.querySelector("[type=range][aria-label=gL]");
          new MutationObserver((_, observer) => {
            observer.disconnect();
            setTimeout(() => done(document.getElementById("stop").click()));
          }).observe(document.getElementById("diagram"), {childList: true});
          slider.stepUp();
          slider.dispatchEvent(new Event("input"));
        })""")
        self.wait("stopped")
        self.assertIn("incomplete", self.text("#status"))
        self.assertIn("stable equilibrium", self.text("#legend"))
        self.assertEqual(self.browser.texts(REGIMES), [])
        self.type_model(CLOCK)
        self.assertAlmostEqual(self.hopf(), 0.25)

    def test_the_menus_give_a_plane_whose_regions_can_be_clicked(self) -> None:
        self.type_model(CLOCK)
        self.select("second-parameter", "shift")
        self.enter("second range to", 2)
        self.wait()
        self.scroll_to("#diagram")
        self.browser.click(self.screen(2.5, 0.6))
        self.assertIn("stable cycle", self.text("#solution-title"))
        self.assert_near(numbers_in(self.text("#place")), [2.5, 0.6], 0.05)
        self.browser.wait_until(lambda: self.browser.texts("#power"))
        self.browser.click(self.screen(-0.5, 1.5))
        self.assertIn("stable equilibrium", self.text("#solution-title"))
        # The branches are those of the run, so the place returns to them.
        self.select("subject", "branches at shift = 0.25")
        self.assertEqual(numbers_in(self.text("#place"))[1], 0.25)

    def test_the_menus_keep_what_was_typed_and_can_leave_the_plane(self) -> None:
        plane = "range: [-1, 3], second: {parameter: w, range: [1, 3]}"
        self.type_model(CLOCK.replace("range: [-1, 3]", plane))
        self.select("second-parameter", "nothing else")
        self.wait()
        self.assertTrue(self.ask(".subject", "hidden"))
        self.enter("value of mu", 0.5)
        self.select("first-parameter", "shift")
        self.wait()
        self.assertAlmostEqual(self.hopf(), 0.5)

    def test_another_model_may_be_pasted_in_either_format(self) -> None:
        self.enter("value of a", 3)
        self.type_model("par a=4.341\nu'=a-u^2\ninit u=1\ndone\n")
        self.assertEqual(self.ask("[aria-label='value of a']", "value"), "4.341")
        self.browser.wait_until(lambda: self.browser.texts("#course svg"))
        self.type_model(CLOCK)
        self.assertAlmostEqual(self.hopf(), 0.25)

    def test_a_click_in_the_portrait_starts_a_trajectory(self) -> None:
        self.type_model(CLOCK)
        self.scroll_to("#portrait")
        self.browser.click(self.screen(0.3, -0.4, "#portrait"))
        self.browser.wait_until(lambda: self.browser.texts("#power"))
        rows = list(csv.reader(self.export("Trajectory", "CSV").read_text().splitlines()))
        self.assert_near([float(cell) for cell in rows[1]], [0, 0.3, -0.4], 0.02)
        self.assertAlmostEqual(math.hypot(*map(float, rows[-1][1:])), math.sqrt(0.75), places=5)

    def test_a_model_with_a_delay_has_a_diagram_and_a_time_course(self) -> None:
        self.type_model("""parameters: {tau: 1.8}
equations: {x: "x*(1 - delay(x, tau))"}
initial: {x: 0.5}
continuation: {parameter: tau, range: [0, 2]}
""")
        self.assertAlmostEqual(self.hopf(), math.pi / 2)
        self.assertIn("a stable cycle", self.text(REGIMES))
        self.browser.wait_until(lambda: self.browser.texts("#power"))

    def test_a_chaotic_regime_shows_its_orbit_and_spectrum(self) -> None:
        self.open_example("lorenz")
        self.wait()
        self.click(f"{REGIMES} tbody tr:last-child button")
        self.assertEqual(self.text("#solution-title"), "Chaos")
        exponent, _ = numbers_in(self.text("#solution-note").rstrip("."))[-2:]
        self.assertAlmostEqual(exponent, 0.9, delta=0.15)
        self.browser.wait_until(lambda: self.browser.texts("#power"))

    def test_basins_response_and_sensitivities_are_a_click_away(self) -> None:
        self.type_model(CLOCK)
        self.click(".tabs button", "Basins")
        self.wait()
        self.assertIn("100%: cycle", self.text("#questions .legend"))
        self.assertIn("<svg", self.export("Basins", "SVG").read_text())
        self.click(".tabs button", "Response")
        self.wait()
        first = next(csv.DictReader(self.export("Response", "CSV").read_text().splitlines()))
        self.assertAlmostEqual(float(first["response_y"]), 1 / (2 * math.sqrt(0.75)), places=4)
        self.click(".tabs button", "Sensitivities")
        self.wait()
        self.assertEqual(self.text(".effects"), "HB1shift+1%")

    def test_each_export(self) -> None:
        self.type_model(CLOCK)
        self.enter("value of shift", 0.5)
        self.wait()
        self.assertIn("HB1", "".join(ElementTree.parse(self.export("Figure", "SVG")).getroot()
                                     .itertext()))
        self.assertEqual(self.export("Figure", "PNG").read_bytes()[1:4], b"PNG")
        self.assertIn("HB1", self.export("Special points", "CSV").read_text())
        self.assertIn("a stable cycle", self.export("What attracts", "CSV").read_text())
        self.assertIn("stable", self.export("Branches", "CSV").read_text())
        self.assertEqual(self.browser.download(self.folder, lambda: self.click("#save"))
                         .read_text(), CLOCK)

        self.furca("run", str(self.export("Model, as set", "YAML")), "--out", "again")
        point = json.loads(self.read("again/result.json"))["points"][0]
        self.assertAlmostEqual(point["parameters"]["mu"], 0.5)
        with zipfile.ZipFile(self.export("Result folder", "ZIP")) as archive:
            archive.extractall(self.folder)
        self.furca("plot", "clock.out", "--out", "figure.svg")
        self.assertIn("HB1", self.read("figure.svg"))

    def test_a_link_and_a_reload_keep_the_work_and_text_stays_text(self) -> None:
        name = "<img src=x onerror=alert(1)></script>"
        self.type_model(CLOCK.replace("clock", json.dumps(name)))
        self.enter("value of shift", 0.5)
        self.wait()
        self.select("y-measure", "period")
        self.browser.load("Page.reload")
        self.wait()
        self.assertAlmostEqual(self.hopf(), 0.5)

        self.browser.evaluate("navigator.clipboard.writeText = async (text) => (self.link = text)")
        self.click("#link")
        link = self.browser.evaluate("self.link")
        self.browser.evaluate("sessionStorage.clear()")
        self.browser.load("Page.navigate", url="about:blank")
        self.browser.load("Page.navigate", url=link)
        self.wait()
        self.assertAlmostEqual(self.hopf(), 0.5)
        self.assertEqual(self.ask("#y-measure", "selectedOptions[0].text"), "period")
        self.assertEqual(self.text("#name"), name)
        self.assertEqual(self.browser.texts("img:not(.cm-widgetBuffer)"), [])

        self.browser.load("Page.navigate", url="about:blank")
        self.browser.load("Page.navigate", url=link[:-40])
        self.wait()
        self.assertIn("damaged", self.text("#notice"))

    def test_files_are_opened_and_back_returns_to_the_earlier_work(self) -> None:
        self.type_model(CLOCK)
        self.write("fold.ode", "par a=1\nx'=a-x^2\ninit x=1\ndone\n")
        self.choose_file(self.folder / "fold.ode")
        self.browser.wait_until(lambda: self.text("#name") == "fold")
        self.enter("first range from", -1)
        self.wait()
        self.assertIn("LP1", self.text(POINTS))
        self.write("cell.xml", "<sbml/>")
        self.choose_file(self.folder / "cell.xml")
        self.browser.wait_until(lambda: "furca convert" in self.text("#notice"))
        self.browser.evaluate("history.back()")
        self.browser.wait_until(lambda: self.text("#name") == "clock")

    def test_a_doubt_is_shown_in_its_place_with_a_button_for_more_effort(self) -> None:
        # These equilibria accumulate at x = 0, where no effort follows them all.
        self.type_model("parameters: {p: 0.5}\nequations: {x: p - sin(1/x)}\ninitial: {x: 1}\n"
                        "domain: {x: [0, 2]}\ncontinuation: {parameter: p, range: [-2, 2]}")
        self.assertIn("warning", self.text("#status"))
        self.assertIn("in doubt", self.text("#legend"))
        self.click("#warnings .link", "Show where")
        self.assertIn("in doubt", self.text("#legend"))
        self.click("#effort-for-doubts")
        self.assertFalse(self.ask("#usual-effort", "hidden"))

    def test_it_fits_a_phone(self) -> None:
        self.browser.emulate(400, 800, is_phone=True)
        self.browser.settle()
        self.browser.settle()
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 400)
        self.assertGreater(self.box("#diagram")["width"], 340)
