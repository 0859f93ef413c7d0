"""The .deb and the tarball from scripts/package, unpacked and used."""

import csv
import math
import re
import shutil
from pathlib import Path

from consumer_case import ROOT, ConsumerCase, check_each_kind, run


class PackageTest(ConsumerCase):
    deb: Path
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        run(ROOT / "scripts" / "package", "packages", folder=cls.folder)
        (cls.deb,) = cls.folder.glob("packages/*.deb")
        (tarball,) = cls.folder.glob("packages/*.tar.gz")
        run("dpkg-deb", "--extract", cls.deb, "root", folder=cls.folder)
        run("tar", "--extract", "--file", tarball, folder=cls.folder)
        cls.prefix = cls.folder / tarball.name.removesuffix(".tar.gz")

    def furca(self, *words: str | Path) -> str:
        return run(self.prefix / "bin" / "furca", *words, folder=self.folder)

    def options(self) -> dict[str, set[str]]:
        """Those of each command, from the help."""
        listing = self.furca("--help").split("Commands:\n")[1].split("\n\n")[0]
        commands = [line.split()[0] for line in listing.splitlines()]
        self.assertLessEqual({"run", "sweep", "merge"}, set(commands))
        return {command: set(re.findall(r"^  (--[a-z-]+)", self.furca(command, "--help"), re.M))
                for command in commands}

    def test_both_packages_run_the_example_model(self) -> None:
        for prefix in [self.folder / "root" / "usr", self.prefix]:
            run("env", "-i", prefix / "bin" / "furca", "run",
                prefix / "share" / "furca" / "models" / "arctan.yaml", folder=self.folder)
            with (self.folder / "arctan.out" / "points.csv").open() as file:
                points = list(csv.DictReader(file))
            # The interior equilibrium meets x = 1 where D = s atan(a).
            self.assertTrue(any(point["type"] == "branch_point"
                                and abs(float(point["D"]) - math.atan(4.341)) < 1e-8
                                for point in points))
            self.assertLessEqual({"hopf", "cycle_fold"}, {point["type"] for point in points})

    def test_both_packages_run_each_kind_of_model(self) -> None:
        for prefix, settings in [(self.folder / "root" / "usr", ""),
                                 (self.prefix, "FURCA_BASELINE=1")]:
            check_each_kind(self, ["env", "-i", *settings.split(), prefix / "bin" / "furca"],
                            prefix / "share" / "furca" / "models", self.folder)

    def test_both_packages_read_sbml(self) -> None:
        for prefix in [self.folder / "root" / "usr", self.prefix]:
            summary = run("env", "-i", prefix / "bin" / "furca", "check",
                          prefix / "share/doc/furca/docs/gene-switch.xml", folder=ROOT)
            self.assertIn("dP/dt = (synthesis - decay)/cell", summary)

    def test_the_program_is_portable(self) -> None:
        program = self.prefix / "bin" / "furca"
        self.assertIn("no dynamic section", run("readelf", "-d", program, folder=self.folder))
        code = run("objdump", "--disassemble", self.prefix / "lib" / "libfurca.a", folder=ROOT)
        self.assertIsNone(re.search("%[yz]mm", code), "the library needs AVX")

    def test_the_program_chooses_its_instructions(self) -> None:
        if not re.search(r"\bavx2\b", Path("/proc/cpuinfo").read_text()):
            self.skipTest("this processor has no AVX2")
        program = self.prefix / "bin" / "furca"
        code = run("objdump", "--disassemble", program.with_name("furca-avx2"), folder=ROOT)
        self.assertGreater(len(re.findall(r"vfmadd\w+ .*%ymm", code)), 1000)
        shutil.copy(program, self.folder / "furca")
        shutil.copy("/bin/echo", self.folder / "furca-avx2")
        self.assertEqual(run("./furca", "run", "a b", folder=self.folder), "run a b\n")
        self.assertEqual(run("env", "FURCA_BASELINE=1", "./furca", "--version", folder=self.folder),
                         self.furca("--version"))

    def test_dpkg_installs_and_removes_it(self) -> None:
        root = self.folder / "system"
        (root / "var" / "lib" / "dpkg").mkdir(parents=True)
        dpkg = ["dpkg", f"--root={root}", "--log=dpkg.log", "--force-not-root", "--force-bad-path"]
        run(*dpkg, "--install", self.deb, folder=self.folder)
        version = run("dpkg-deb", "--field", self.deb, "Version", folder=self.folder)
        self.assertEqual(run(root / "usr/bin/furca", "--version", folder=root), "furca " + version)
        run(*dpkg, "--remove", "furca", folder=self.folder)
        self.assertFalse((root / "usr").exists())

    def test_find_package(self) -> None:
        self.configure(f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.build_and_run()
        recipe = (self.folder / "build" / "build.ninja").read_text()
        for archive in re.findall(r"\S+\.a\b", recipe):
            self.assertTrue(archive.startswith(str(self.prefix)), archive)
        headers = run("ninja", "-C", "build", "-t", "deps", folder=self.folder)
        self.assertIn("furca/diagram.hpp", headers)
        self.assertIsNone(re.search("/(Eigen|fmt|nlohmann|yaml-cpp|sundials|boost)/", headers))

    def test_no_symbol_can_clash_with_a_users_eigen_or_fmt(self) -> None:
        symbols = run("nm", "--demangle", self.prefix / "lib" / "libfurca.a", folder=self.folder)
        self.assertTrue("furca_eigen::" in symbols and "furca_fmt::" in symbols)
        self.assertIsNone(re.search(r"\b(Eigen|Spectra)::|\bfmt::(?!furca_fmt)", symbols))

    def test_the_man_page_has_every_option(self) -> None:
        page = self.prefix / "share" / "man" / "man1" / "furca.1.gz"
        complaints = run("sh", "-c", f"zcat '{page}' | groff -man -ww -z 2>&1", folder=ROOT)
        self.assertEqual(complaints, "")
        text = run("sh", "-c", f"zcat '{page}' | groff -man -Tascii -P-cbou", folder=ROOT)
        for command, options in self.options().items():
            self.assertIn(f"furca {command} ", text)
            self.assertLessEqual(options, set(re.findall(r"^ +(--[a-z-]+)", text, re.M)))

    def test_completion(self) -> None:
        def offers(*words: str) -> set[str]:
            script = ('source "$0"; COMP_WORDS=(furca "$@"); COMP_CWORD=$#; _furca; '
                      'echo "${COMPREPLY[@]}"')
            source = self.prefix / "share" / "bash-completion" / "completions" / "furca"
            return set(run("bash", "-c", script, source, *words, folder=self.prefix).split())

        for command, options in self.options().items():
            self.assertIn(command, offers(command[:2]))
            self.assertEqual(offers(command, "--"), options | {"--help"})
        self.assertEqual(offers("run", "share/furca/models/arctan.y"),
                         {"share/furca/models/arctan.yaml"})
        self.assertEqual(offers("run", "--out", "=", "inc"), {"include"})
        self.assertEqual(offers("sweep", "--decimal", "c"), {"comma"})
        self.assertEqual(offers("run", "--range", ""), set())
