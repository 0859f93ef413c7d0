"""The table's options, stored points, and several results in one figure."""

import json
import math

from workspace import BAUTIN, Picture, Workspace, rows_of

# Its folds are where tan(x) = x, and pile up towards p = 0.
FOLDS = """
parameters: {p: 0.1}
equations: {x: p*x - sin(x)}
domain: {x: [0.5, 200]}
continuation: {parameter: p, range: [-0.3, 0.3]}
"""


class Questions(Workspace):
    def test_a_long_table_is_cut_and_the_files_are_not(self) -> None:
        model = self.write("folds.yaml", FOLDS)
        short = self.furca("run", model).stdout
        count = len(rows_of(self.read("folds.out/points.csv")))
        self.assertEqual(count, 63)
        self.assertEqual(short.count("  saddle-node"), 40)
        self.assertIn("There are 23 more points", short)
        self.assertEqual(self.furca("run", model, "--all").stdout.count("  saddle-node"), count)

    def test_columns_are_chosen_and_names_stay_text(self) -> None:
        model = self.write("m.yaml", BAUTIN + "name: a|b & $c\nmeasures: {r_max: max(x)}")
        words = ["run", model, "--columns", "label,r_max,branch", "--format"]
        markdown = self.furca(*words, "markdown").stdout
        self.assertIn("| Label | r\\_max | Branch |\n| --- | ---: | ---: |\n| SN1 | 1 | 2 |",
                      markdown)
        self.assertIn("a\\|b \\& \\$c", markdown)
        self.assertIn("Label & r\\_max & Branch \\\\\n", self.furca(*words, "latex").stdout)
        self.assertIn("r_max", self.furca("run", model, "--columns", "r_mx", status=2).stderr)

    def test_a_stored_point_is_a_start(self) -> None:
        model = self.write("m.yaml", BAUTIN)
        self.furca("run", model, "--set", "b=1", "--out", "a:b")
        for row in rows_of(self.furca("simulate", model, "--from", "a:b:SN1", "--time=9").stdout):
            self.assertAlmostEqual(float(row["square"]), 0.5, delta=1e-6)
        self.furca("check", model, "--from", "a:b/result.json:SN1")
        self.assertIn("no point 'X'",
                      self.furca("check", model, "--from", "a:b:X", status=2).stderr)

    def test_results_share_a_figure_with_a_measure_on_its_axis(self) -> None:
        model = self.write("m.yaml", BAUTIN + "measures: {power: mean(x^2)}")
        self.furca("run", model, "--out", "wide.out")
        self.furca("run", model, "--set", "b=1", "--out", "<narrow>")
        self.furca("plot", "wide.out", "<narrow>", "--y", "power", "--out", "both.svg")
        legend = Picture(self.read("both.svg")).texts("legend")
        self.assertLessEqual({"wide", "<narrow>"}, set(legend))

    def test_a_sweep_has_the_measures(self) -> None:
        model = self.write("m.yaml", BAUTIN)
        self.furca("sweep", model, "--vary", "b=1,2", "--measure", "power=mean(s)", "--out", "s")
        rows = [row for row in rows_of(self.read("s/points.csv")) if row["label"] == "SN1"]
        self.assertEqual([round(float(row["power"]), 5) for row in rows], [0.5, 1])

    def test_basins_are_drawn_and_shared_out(self) -> None:
        done = self.furca("basins", self.write("m.yaml", BAUTIN), "--x-range=-1:1",
                          "--y-range=-1:1", "--starts=30", "--json")
        cycle, rest = json.loads(done.stdout)["attractors"]
        self.assertEqual((cycle["kind"], rest["kind"]), ("cycle", "equilibrium"))
        self.assertAlmostEqual(rest["share"], math.pi / 8, delta=rest["error"])
        self.assertIn("equilibrium at", self.read("m-basins.svg"))
