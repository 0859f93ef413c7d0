"""`furca simulate` against solutions in closed form."""

import math
import re

from workspace import Picture, Workspace, rows_of

OSCILLATOR = "equations: {x: y, y: -x}\nobservables: {energy: x^2 + y^2}\ninitial: {x: 0, y: 1}"


class Simulate(Workspace):
    def simulate(self, model: str, *words: str) -> tuple[list[dict[str, float]], str]:
        done = self.furca("simulate", self.write("model.yaml", model), *words)
        rows = [{name: float(cell) for name, cell in row.items()} for row in rows_of(done.stdout)]
        return rows, done.stderr

    def test_runs_both_ways_on_an_exact_grid(self) -> None:
        for sign in (1, -1):
            rows, messages = self.simulate(OSCILLATOR, "--time", f"{sign * 20.05}", "--step", "0.1")
            self.assertEqual(messages, "")
            self.assertEqual(list(rows[0]), ["t", "x", "y", "energy"])
            self.assertEqual([sign * row["t"] for row in rows],
                             [k / 10 for k in range(201)] + [20.05])
            for row in rows:
                self.assertAlmostEqual(row["x"], math.sin(row["t"]), delta=2e-9)
                self.assertAlmostEqual(row["energy"], 1, delta=4e-9)

    def test_a_stiff_model_takes_few_steps(self) -> None:
        rows, _ = self.simulate("equations: {x: -x, y: 1e7*(x - y)}\ninitial: {x: 1, y: 0}",
                                "--time", "2")
        self.assertLess(len(rows), 5000)
        self.assertAlmostEqual(rows[-1]["y"], math.exp(-2) / (1 - 1e-7), delta=1e-9)

    def test_a_vanishing_population_keeps_its_digits(self) -> None:
        rows, _ = self.simulate("equations: {x: -x*(1 + x)}\ninitial: {x: 1}", "--time", "100")
        self.assertAlmostEqual(rows[-1]["x"] * (2 * math.exp(100) - 1), 1, delta=1e-8)

    def test_a_conserved_total_is_put_back(self) -> None:
        rows, _ = self.simulate("parameters: {k: 1}\nequations: {a: -k*a, b: k*a}",
                                "--time", "1", "--set", "k=2", "--set", "a=3", "--set", "b=0")
        self.assertAlmostEqual(rows[-1]["a"], 3 * math.exp(-2), delta=1e-9)
        self.assertAlmostEqual(rows[-1]["b"], 3 - 3 * math.exp(-2), delta=1e-9)

    def test_a_corner_has_its_own_row(self) -> None:
        rows, _ = self.simulate("equations: {x: 'min(x, 2)'}\ninitial: {x: 1}", "--time", "3")
        self.assertLess(min(abs(row["t"] - math.log(2)) for row in rows), 1e-9)
        self.assertAlmostEqual(rows[-1]["x"], 2 + 2 * (3 - math.log(2)), delta=1e-8)

    def test_early_ends_have_a_time_and_a_cause(self) -> None:
        for rate, time, cause in [("-sqrt(x)", 2, "x reaches zero in finite time"),
                                  ("x^2", 1, "x blows up in finite time"),
                                  ("1 + x^2", math.pi / 4, "x blows up in finite time"),
                                  ("100*x", 3 * math.log(10), "x has grown beyond 1e300"),
                                  ("if(x < 3, 1, -1)", 2, "switching surface from both sides")]:
            with self.subTest(rate):
                rows, message = self.simulate(f"equations: {{x: '{rate}'}}\ninitial: {{x: 1}}",
                                              "--time", "10", "--step", "0.3", "--plot", "end.svg")
                self.assertIn(cause, message)
                [stated] = re.findall(r"t = (\S+):", message)
                self.assertAlmostEqual(float(stated), time, delta=1e-6)
                self.assertAlmostEqual(rows[-1]["t"], time, delta=1e-6)
                self.assertTrue(Picture(self.read("end.svg")).lines("#0072b2", False))

    def test_mistakes_come_with_their_cure(self) -> None:
        self.write("model.yaml", "equations: {x: log(x), y: -y}\ninitial: {x: -1}")
        for words, cure in [("", "--time is missing"),
                            ("--time 1", "add --set y=VALUE"),
                            ("--time 1 --set y=1", "no finite value at the initial values"),
                            ("--time 1 --step 0", "a positive number"),
                            ("--time 1 --plot a.svg --y z", "'z'")]:
            done = self.furca("simulate", "model.yaml", *words.split(), status=2)
            self.assertIn(cure, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_the_plot_shows_the_chosen_plane(self) -> None:
        self.simulate(OSCILLATOR, "--time", "7", "--plot", "circle.svg", "--x", "x", "--y", "y",
                      "--x-range", "-2:2", "--y-range", "-2:2")
        [line] = Picture(self.read("circle.svg")).lines("#0072b2", False)
        for x, y in line:
            self.assertAlmostEqual(math.hypot(x - 0.5, y - 0.5), 0.25, delta=1e-4)
