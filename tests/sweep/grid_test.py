"""Grids, the result's columns, and the status of each set."""

import itertools
import math
import resource
import subprocess

from sweep_case import PROGRAM, SWEEP, SweepCase, plain_environment


class GridTest(SweepCase):
    def test_every_combination_with_the_last_axis_fastest(self) -> None:
        done = self.sweep("--vary a=-0.1:0.3:5 --vary w=2,0.5")
        self.assertEqual(
            done.stdout, "hopf.sweep/points.csv: 10 sets (10 ok, 0 with warnings, 0 failed)\n")
        self.assertEqual(done.stderr, "")
        expected = itertools.product(["-0.1", "0", "0.1", "0.2", "0.3"], ["2", "0.5"])
        for number, (row, (a, w)) in enumerate(zip(self.rows(), expected, strict=True), 1):
            self.assertEqual((row["set"], row["a"], row["w"]), (str(number), a, w))
            self.assert_hopf(row, float(a), float(w))

    def test_more_threads_than_files_may_be_open(self) -> None:
        subprocess.run([PROGRAM, *SWEEP, "--vary", "a=0.5", "--threads", "100"], cwd=self.folder,
                       env=plain_environment(), capture_output=True, check=True, timeout=60,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
        self.assert_hopf(self.rows()[0], 0.5)

    def test_a_default_range_is_told(self) -> None:
        self.assertIn("--range 0.2:5 ", self.sweep("--parameter w --vary a=0,1").stderr)

    def test_logarithmic_grid(self) -> None:
        self.sweep("--vary w=0.01:100:5:log")
        self.assertEqual([row["w"] for row in self.rows()], ["0.01", "0.1", "1", "10", "100"])

    def test_a_row_for_each_point_and_one_for_a_set_without(self) -> None:
        self.furca("sweep", "hopf.yaml", "--vary", "a=0.75,3", "--report", "mu=1")
        first, second = ([row for row in self.rows() if row["set"] == number] for number in "12")
        self.assertEqual(sorted((row["type"], row["on"]) for row in first),
                         [("hopf", "equilibrium"), ("report", "cycle"), ("report", "equilibrium")])
        cycle = next(row for row in first if row["on"] == "cycle")
        self.assertAlmostEqual(float(cycle["x_max"]), 0.5, delta=1e-6)
        self.assertEqual([(row["type"], row["stable"]) for row in second], [("report", "true")])

        self.sweep("--vary a=3 --out none")
        self.assertEqual([(row["status"], row["type"]) for row in self.rows("none")], [("ok", "")])

    def test_a_set_that_fails_leaves_the_rest(self) -> None:
        done = self.sweep("--vary w=1,-1,2")
        self.assertIn("2 ok, 0 with warnings, 1 failed", done.stdout)
        first, bad, last = self.rows()
        self.assert_hopf(first, 0, 1)
        self.assert_hopf(last, 0, 2)
        self.assertEqual((bad["w"], bad["status"], bad["mu"]), ("-1", "failed", ""))
        self.assertTrue(bad["message"].startswith("no isolated equilibrium"), bad["message"])

    def test_status_1_if_every_set_fails(self) -> None:
        self.assertIn("every set failed", self.sweep("--vary w=-1,-2", status=1).stderr)
        self.assertEqual([row["status"] for row in self.rows()], ["failed", "failed"])

    def test_a_warning_goes_with_its_set(self) -> None:
        # With k = 0 the Jacobian is a rotation, so stability cannot be decided.
        (self.folder / "hopf.yaml").write_text(
            "parameters: {mu: 1, k: 1}\nequations: {x: y, y: -mu*x - k*y}\n"
            "initial: {x: 0, y: 0}\ncontinuation: {parameter: mu, range: [1, 2]}\n")
        done = self.sweep("--vary k=0,1 --report mu=5")
        self.assertEqual(done.stderr.count("outside the range"), 1)
        centre, focus = self.rows()[0], self.rows()[-1]
        self.assertEqual((centre["status"], focus["status"]), ("warning", "ok"))
        self.assertIn("cannot be decided", centre["message"])
        self.assertNotIn("outside the range", centre["message"])

    def test_sets_of_two_parameter_diagrams(self) -> None:
        self.sweep("--vary w=1,2 --second a=-1:1 --report a=0.5")
        on_curves = [row for row in self.rows() if row["on"] == "hopf"]
        for row, w in zip(on_curves, [1, 2], strict=True):
            self.assertAlmostEqual(float(row["mu"]), 0.5, delta=1e-8)
            self.assertAlmostEqual(float(row["period"]), 2 * math.pi / w, delta=1e-7)

    def test_initial_values_get_columns_of_their_own(self) -> None:
        self.sweep("--vary x=0.01")
        (row,) = self.rows()
        self.assertEqual(row["x_given"], "0.01")
        self.assertAlmostEqual(float(row["x"]), 0, delta=1e-9)

    def test_result_does_not_depend_on_the_workers(self) -> None:
        self.sweep("--vary a=-1:1:41 --threads 5")
        self.assertEqual(self.result(), self.alone("--vary a=-1:1:41"))

    def test_wrong_usage_writes_nothing(self) -> None:
        for words, cause in [
            ("", "nothing to sweep"),
            ("--vary a=0:1", "expected NAME=LO:HI:COUNT"),
            ("--vary a=0:1:1", "at least 2 values"),
            ("--vary a=0:1:3:log", "cannot reach or cross 0"),
            ("--vary a=1,x", "not 'x'"),
            ("--vary W=1,2", "did you mean 'w'?"),
            ("--vary mu=0,1", "already varies 'mu'"),
            ("--vary a=0,1 --vary a=2", "given twice"),
            ("--vary a=0,1 --set a=2", "given by --set"),
            ("--vary a=0,1 --tolerance 5", "tolerance"),
            ("--vary a=0:1:2000000 --vary w=1:2:2000000", "at most 1e12"),
            ("--vary a=0,1 --shard 0/2", "from 1 to N"),
            ("--vary a=0,1 --time-limit 0", "above 0"),
            ("--vary a=0,1 --label id", "need --sets"),
            ("--sets absent.csv", "cannot open absent.csv"),
            ("--sets .", "cannot read ."),
            ("--vary a=0,1 --out .", "not a sweep's"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.sweep(words, status=2).stderr)
                self.assertEqual([path.name for path in self.folder.iterdir()], ["hopf.yaml"])
