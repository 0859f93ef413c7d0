"""Times the WebAssembly engine beside the program, and how soon the page follows a slider."""
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from browser import Browser
from workloads import ROOT, Workload

# In milliseconds, from the slider's event to the frame after a diagram with branches is drawn.
SLIDE = """new Promise((done) => {
  const slider = document.querySelector("[type=range][aria-label=a]");
  const observer = new MutationObserver(() => {
    if (!document.querySelector("#diagram .line")) return;
    observer.disconnect();
    requestAnimationFrame(() => done(performance.now() - began));
  });
  observer.observe(document.getElementById("diagram"), {childList: true});
  const began = performance.now();
  slider.stepUp(2);
  slider.dispatchEvent(new Event("input"));
})"""
IS_IDLE = """document.getElementById("status")?.dataset.phase === "done" &&
  document.getElementById("questions").ariaBusy === "false" """


def engine_ratio(furca: str, workload: Workload, runs: int) -> tuple[float, float]:
    """The seconds of a plain run: natively, and in an engine that has run once before."""
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "m.yaml"
        model.write_text(workload.text)
        words = ["run", str(model), *workload.args, "--threads", "1", "--out", f"{name}/out"]
        native = []
        for _ in range(runs):
            began = time.perf_counter()
            subprocess.run([furca, *words], check=True, capture_output=True)
            native.append(time.perf_counter() - began)
        settings = {"FURCA_ENGINE": str(ROOT / "build/web"), "FURCA_RUNS": str(1 + runs)}
        times = subprocess.run([ROOT / "tests/web/furca_node.js", *words], check=True, text=True,
                               capture_output=True, env=os.environ | settings).stdout.split()
        workload.check(Path(name) / "out")
    return statistics.median(native), statistics.median(map(float, times[1:]))


def web(furca: str, workloads: Mapping[str, Workload], runs: int) -> None:
    subprocess.run([ROOT / "scripts/web"], check=True, stdout=sys.stderr)
    ratios = []
    print(f"{'ms':16}{'native':>9}{'engine':>9}{'ratio':>7}")
    for name, workload in workloads.items():
        native, engine = engine_ratio(furca, workload, min(runs, 3))
        ratios.append(engine / native)
        print(f"{name:16}{1e3 * native:9.0f}{1e3 * engine:9.0f}{ratios[-1]:7.1f}", flush=True)
    print(f"WebAssembly: geometric mean {statistics.geometric_mean(ratios):.2f}")

    browser = Browser()
    browser.open(ROOT / "build/web/furca.html")
    delays = []
    for _ in range(runs):
        browser.wait_until(lambda: browser.evaluate(IS_IDLE))
        delays.append(browser.evaluate(SLIDE))
    browser.close()
    print(f"from a slider to arctan's first branches: {statistics.median(delays):.0f} ms")
