"""The files that report.html saves."""

import base64
import json
import math
from pathlib import Path
from xml.etree import ElementTree

from report_case import ReportCase
from workspace import BAUTIN, rows_of


class Export(ReportCase):
    def export(self, name: str) -> Path:
        self.click("#export")
        return self.browser.download(self.folder, lambda: self.click("#exports button", name))

    def table(self, name: str) -> list[dict[str, str]]:
        return rows_of(self.export(name).read_text(encoding="utf-8"))

    def test_the_svg_has_what_is_in_view_and_is_light_in_any_theme(self) -> None:
        self.browser.prefer("dark")
        self.open(f"name: my model{BAUTIN}")
        self.set_limits(-1.2, -0.4, 0.5, 1.5)
        file = self.export("Figure SVG")
        self.assertEqual(file.name, "my-model-diagram.svg")
        root = ElementTree.parse(file).getroot()
        texts = {"".join(text.itertext()) for text in root.iterfind(".//{*}text")}
        self.assertLessEqual({"my model", "μ", "x", "SN1", "stable cycle", "unstable cycle"}, texts)
        self.assertFalse({"HB1", "stable equilibrium"} & texts)
        self.assertEqual(root.findall("{*}rect")[0].get("fill"), "#ffffff")
        frame = {name: float(root.findall(".//*[@class='frame']")[0].attrib[name])
                 for name in ("x", "y", "width", "height")}
        [dot] = root.findall(".//{*}circle")
        self.assert_near([(float(dot.attrib["cx"]) - frame["x"]) / frame["width"],
                          (float(dot.attrib["cy"]) - frame["y"]) / frame["height"]],
                         [0.25, 0.5], 1e-4)

    def test_the_png_shows_the_branches_on_white(self) -> None:
        self.browser.prefer("dark")
        self.open(BAUTIN)
        picture = self.export("Figure PNG").read_bytes()
        self.assertTrue(picture.startswith(b"\x89PNG"))
        width, white, blue, black = self.browser.evaluate(f"""(async () => {{
            const image = new Image();
            image.src = "data:image/png;base64,{base64.b64encode(picture).decode()}";
            await image.decode();
            const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
            context.drawImage(image, 0, 0);
            const {{data}} = context.getImageData(0, 0, image.width, image.height);
            const pixels = new Uint32Array(data.buffer);
            const share = (abgr) => pixels.filter((one) => one === abgr).length / pixels.length;
            return [image.width, ...[0xffffffff, 0xffb27200, 0xff000000].map(share)];
        }})()""")
        self.assertEqual(width, 1900)
        self.assertGreater(white, 0.5)
        self.assertGreater(min(blue, black), 0.001)

    def test_the_branches_have_every_digit(self) -> None:
        self.open(BAUTIN)
        rows = self.table("Branches")
        for branch, columns in [("1", ("mu", "x", "square")), ("2", ("mu", "period", "y_min"))]:
            stored = rows_of(self.read(f"model.out/branch-{branch}.csv"))
            self.assertEqual(
                [[float(row[name]) for name in columns] for row in rows if row["branch"] == branch],
                [[float(row[name]) for name in columns] for row in stored])
        self.assertAlmostEqual(next(float(row["mu"]) for row in rows if row["label"] == "SN1"), -1)

    def test_the_curves_are_saved_where_they_are_shown(self) -> None:
        self.open(BAUTIN, "--second", "b=-1:3")
        folds = [row for row in self.table("Curves") if "saddle-node" in row["description"]]
        self.assertGreater(len(folds), 5)
        for row in folds:
            self.assertAlmostEqual(float(row["mu"]), -float(row["b"])**2 / 4, delta=1e-3)

    def test_the_tables_agree_with_the_result_folder(self) -> None:
        self.open(BAUTIN)
        points, stored = self.table("Special points"), rows_of(self.read("model.out/points.csv"))
        for names, read in [(("label", "type", "branch"), str), (("mu", "error", "period"), float)]:
            self.assertEqual([[read(row[name]) for name in names] for row in points],
                             [[read(row[name]) for name in names] for row in stored])
        self.assertEqual(self.table("What attracts"), rows_of(self.read("model.out/regimes.csv")))

    def test_measures_are_saved_beside_the_period(self) -> None:
        self.open(BAUTIN + "measures: {power: mean(x^2), peak: max(x)}")
        points, stored = self.table("Special points"), rows_of(self.read("model.out/points.csv"))
        for name in ("period", "power", "peak"):
            self.assertEqual([float(row[name]) for row in points if row[name]],
                             [float(row[name]) for row in stored if row[name]])

    def test_the_orbit_and_the_spectrum_are_those_of_the_choice(self) -> None:
        self.open(BAUTIN, "--report", "mu=-0.75")
        self.click("#points td", "stable cycle")
        orbit = self.table("Orbit")
        self.assertEqual(list(orbit[0]), ["t", "x", "y", "square"])
        self.assertAlmostEqual(float(orbit[-1]["t"]), 2 * math.pi, delta=1e-4)
        for row in orbit:
            self.assertAlmostEqual(float(row["x"])**2 + float(row["y"])**2, 1.5, delta=1e-4)
        [multiplier] = self.table("Multipliers")
        self.assertAlmostEqual(float(multiplier["log_modulus"]), -6 * math.pi, delta=1e-3)
        self.click("#points td", "stable equilibrium")
        parts = [float(part) for row in self.table("Eigenvalues") for part in row.values()]
        self.assert_near(parts, [-0.75, 1, -0.75, -1])

    def test_the_keyboard_saves_a_file(self) -> None:
        self.open(BAUTIN)
        self.tab_to("export")
        for key in ("Enter", "Tab"):
            self.browser.press(key)
        file = self.browser.download(self.folder, lambda: self.browser.press("Enter"))
        self.assertEqual(file.suffix, ".svg")
        self.assertEqual(self.browser.evaluate("document.activeElement.id"), "export")

    def test_a_users_text_stays_text(self) -> None:
        name = "../</text><script>alert(1)</script>&amp;"
        self.open(f"name: {json.dumps(name)}{BAUTIN.replace('square', 'branch')}")
        data = self.data()
        data["name"] += "\x01"
        data["measures"][1]["key"] = '=SUM(1,"2")'
        self.show(data)
        file = self.export("Figure SVG")
        self.assertEqual(file.name, "text-script-alert-1-script-amp-diagram.svg")
        root = ElementTree.parse(file).getroot()
        self.assertEqual(root.findtext("{*}title"), name + " ")
        self.assertEqual(root.findall(".//{*}script"), [])
        row = self.table("Branches")[0]
        self.assertIn("'=SUM(1,\"2\")", row)
        self.assertEqual([row["branch_"], float(row["branch"])], ["1", 0])
