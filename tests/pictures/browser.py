"""Headless Chromium, driven through its DevTools protocol over a pair of pipes."""

import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any, Callable, Sequence

FLAGS = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic",
         "--no-first-run", "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--window-size=1400,1200",
         # So that Back loads a page again, as it does after a while.
         "--disable-features=BackForwardCache"]
# In seconds. Only a test that fails waits so long.
PATIENCE = 60

Pixel = tuple[float, float]


def find_chromium() -> str:
    for name in (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"):
        if found := shutil.which(name):
            return found
    raise unittest.SkipTest("this needs Chromium: put it on the PATH, or set CHROMIUM")


class Browser:
    def __init__(self) -> None:
        chromium = find_chromium()
        self.profile = tempfile.mkdtemp(prefix="furca-browser-")
        # Chromium refuses to run as root with its sandbox.
        flags = [*FLAGS, f"--user-data-dir={self.profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
        # It reads commands from descriptor 3, and answers on 4.
        script = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
        self.process = subprocess.Popen(["sh", "-c", script, "sh", chromium, *flags],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.count = 0
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        self.process.communicate()  # it quits once its pipe is closed
        shutil.rmtree(self.profile, ignore_errors=True)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            block = self.process.stdout.read(65536)
            if not block:
                raise ConnectionError("Chromium has quit")
            self.unread += block
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **parameters: Any) -> Any:
        assert self.process.stdin
        self.count += 1
        command = {"id": self.count, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.count:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def events_named(self, method: str) -> list[Any]:
        """Their parameters, since the page was opened."""
        return [event["params"] for event in self.events if event["method"] == method]

    def load(self, method: str, **parameters: Any) -> None:
        self.events.clear()
        self.call(method, **parameters)
        while not self.events_named("Page.loadEventFired"):
            self.receive()
        self.settle()

    def open(self, page: Path) -> None:
        self.load("Page.navigate", url=page.as_uri())

    def go_back(self) -> None:
        history = self.call("Page.getNavigationHistory")
        entry = history["entries"][history["currentIndex"] - 1]
        self.load("Page.navigateToHistoryEntry", entryId=entry["id"])

    def emulate(self, width: int, height: int, is_phone: bool) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=is_phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=is_phone, maxTouchPoints=2)

    def prefer(self, theme: str) -> None:
        self.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": theme}])

    def settle(self) -> None:
        """Waits until what has changed is painted, so that input finds it in its place."""
        self.evaluate("new Promise((done) => "
                      "requestAnimationFrame(() => requestAnimationFrame(done)))")

    def wait_until(self, holds: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not holds():
            if time.monotonic() > deadline:
                raise TimeoutError("the page did not come to what the test waits for")
            self.settle()

    def evaluate(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                           awaitPromise=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(answer["exceptionDetails"])
        return answer["result"].get("value")

    def texts(self, selector: str) -> list[str]:
        return list(self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((e) => e.textContent)"))

    def mouse(self, action: str, at: Pixel, **details: Any) -> None:
        self.call("Input.dispatchMouseEvent", type=f"mouse{action}", x=at[0], y=at[1], **details)
        self.evaluate("0")  # by its answer, the page has handled the event

    def drag(self, start: Pixel, end: Pixel, shift: bool = False) -> None:
        self.mouse("Pressed", start, button="left", clickCount=1, modifiers=8 * shift)
        self.mouse("Moved", end, button="left", modifiers=8 * shift)
        self.mouse("Released", end, button="left", clickCount=1, modifiers=8 * shift)

    def click(self, at: Pixel) -> None:
        self.drag(at, at)

    def touch(self, *moments: Sequence[Pixel]) -> None:
        """Puts fingers down, moves them through each later list of places, and lifts them."""
        for number, places in enumerate([*moments, []]):
            action = "End" if not places else "Move" if number else "Start"
            fingers = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(places)]
            self.call("Input.dispatchTouchEvent", type=f"touch{action}", touchPoints=fingers)
            self.settle()

    def press(self, key: str, shift: bool = False) -> None:
        # Only a key that has a text presses a button.
        text = {"text": "\r"} if key == "Enter" else {}
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key, modifiers=8 * shift, **text)
        self.call("Input.dispatchKeyEvent", type="keyUp", key=key, modifiers=8 * shift)

    def download(self, folder: Path, start: Callable[[], None]) -> Path:
        """The file that `start` makes the page save."""
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder),
                  eventsEnabled=True)
        earlier = len(self.events_named("Browser.downloadWillBegin"))
        start()
        self.wait_until(lambda: earlier < sum(
            event["state"] == "completed"
            for event in self.events_named("Browser.downloadProgress")))
        return folder / str(self.events_named("Browser.downloadWillBegin")[-1]["suggestedFilename"])
