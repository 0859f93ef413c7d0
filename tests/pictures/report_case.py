"""A report in a browser. Tests read it as a user does: places come from the numbers on its axes."""

import json
import math
import re
from typing import Any, ClassVar, Sequence

from browser import Browser, Pixel
from workspace import Workspace


def numbers_in(text: str) -> list[float]:
    words = re.findall(r"-?\d[\d.]*(?:e-?\d+)?", text.replace("\u2212", "-"))
    return [float(word) for word in words]


def on_line(value: float, known: Sequence[float], images: Sequence[float]) -> float:
    return images[0] + (value - known[0]) / (known[-1] - known[0]) * (images[-1] - images[0])


class ReportCase(Workspace):
    browser: ClassVar[Browser]

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        super().setUp()
        self.browser.emulate(1400, 1000, is_phone=False)
        self.browser.prefer("light")

    def tearDown(self) -> None:
        self.assertEqual(self.browser.events_named("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.events_named("Log.entryAdded"), [])
        requests = [event["request"]["url"]
                    for event in self.browser.events_named("Network.requestWillBeSent")]
        self.assertEqual(len([url for url in requests if not url.startswith("data:")]), 1)

    def open(self, model: str, *words: str) -> None:
        self.furca("run", self.write("model.yaml", model), *words)
        self.browser.open(self.folder / "model.out/report.html")

    def data(self) -> Any:
        """Of the report that was written last."""
        page = self.read("model.out/report.html")
        return json.loads(page.split('id="data">')[1].split("</script>")[0])

    def show(self, data: Any) -> None:
        self.browser.evaluate(f"furca.report.viewer.show({json.dumps(data)})")

    def text(self, selector: str) -> str:
        return " ".join(self.browser.texts(selector))

    def values(self) -> str:
        return self.text("#solution-values li")

    def ask(self, selector: str, member: str, text: str = "") -> Any:
        """Evaluates a member of the first element that matches, and starts with `text`."""
        return self.browser.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})]"
            f".find((element) => element.textContent.startsWith({json.dumps(text)})).{member}")

    def box(self, selector: str, text: str = "") -> dict[str, float]:
        return dict(self.ask(selector, "getBoundingClientRect().toJSON()", text))

    def middle(self, selector: str, text: str = "") -> Pixel:
        box = self.box(selector, text)
        return box["left"] + box["width"] / 2, box["top"] + box["height"] / 2

    def scroll_to(self, selector: str, text: str = "") -> Pixel:
        self.ask(selector, "scrollIntoView({block: 'nearest'})", text)
        self.browser.settle()
        return self.middle(selector, text)

    def click(self, selector: str, text: str = "") -> None:
        self.browser.click(self.scroll_to(selector, text))

    def focus(self, selector: str) -> None:
        self.ask(selector, "focus()")

    def tab_to(self, name: str) -> None:
        for _ in range(30):
            if self.browser.evaluate("document.activeElement.id") == name:
                return
            self.browser.press("Tab")
        self.fail(f"Tab does not reach {name}")

    def select(self, control: str, name: str) -> None:
        self.ask(f"#{control} option", "selected = true", name)
        self.ask(f"#{control}", "dispatchEvent(new Event('change'))")

    def set_limits(self, *ends: object) -> None:
        self.click("#limits")
        for field, end in zip(("x-from", "x-to", "y-from", "y-to"), ends):
            self.ask(f"#{field}", "select()")
            self.browser.call("Input.insertText", text=str(end))
        self.click("#apply-limits")

    def scales(self, chart: str) -> list[tuple[list[float], list[float]]]:
        """For each axis, the numbers on it and their places on the screen."""
        box = self.box(chart)
        scales = []
        for way, attribute in (("across", "x"), ("up", "y")):
            ticks = f"{chart} .tick.{way}"
            places = self.browser.evaluate(f"[...document.querySelectorAll('{ticks}')]"
                                           f".map((tick) => +tick.getAttribute('{attribute}'))")
            scales.append((numbers_in(self.text(ticks)), [box[attribute] + at for at in places]))
        return scales

    def screen(self, x: float, y: float, chart: str = "#diagram") -> Pixel:
        across, up = self.scales(chart)
        if chart == "#diagram" and self.ask("#x-log", "checked"):
            x, across = math.log(x), ([math.log(value) for value in across[0]], across[1])
        return on_line(x, *across), on_line(y, *up)

    def limits(self, chart: str = "#diagram") -> list[float]:
        """Left, right, bottom and top, on linear axes."""
        box = self.box(chart)
        x, y, width, height = (float(self.ask(f"{chart} .frame", f"getAttribute('{name}')"))
                               for name in ("x", "y", "width", "height"))
        ends = [(box["x"] + x, box["x"] + x + width), (box["y"] + y + height, box["y"] + y)]
        return [on_line(end, places, numbers)
                for (numbers, places), pair in zip(self.scales(chart), ends) for end in pair]

    def assert_near(self, found: Sequence[float], expected: Sequence[float],
                    delta: float = 1e-9) -> None:
        self.assertEqual(len(found), len(expected))
        for one, other in zip(found, expected):
            self.assertAlmostEqual(one, other, delta=delta, msg=f"{found} is not {expected}")

    def assert_in_sight(self, selector: str) -> None:
        box = self.box(selector)
        self.assertGreater(box["height"], 0)
        self.assertGreaterEqual(box["top"], -1)
        self.assertLessEqual(box["bottom"], self.browser.evaluate("innerHeight") + 1)
