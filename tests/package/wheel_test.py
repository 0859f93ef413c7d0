"""The three ways to install the Python package, each into a fresh environment."""

import re
import shutil
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

from consumer_case import ROOT, check_each_kind, run

# Debian's packages serve its own Python, which need not be the first on the path.
PYTHON = "/usr/bin/python3" if Path("/etc/debian_version").exists() else sys.executable
OFFLINE = ["--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir"]
SOURCES = ["CMakeLists.txt", "CMakePresets.json", "README.md", "pyproject.toml", ".gitignore",
           "docs", "include", "models", "scripts", "src"]


class WheelTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        run(PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", "env",
            folder=self.folder)
        self.python = self.folder / "env" / "bin" / "python"

    def pip(self, command: str, *words: str | Path) -> None:
        run(self.python, "-m", "pip", command, *OFFLINE, *words, folder=self.folder)

    def check_installation(self) -> None:
        """With nothing in the environment that could lead to the checkout."""
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        (example,) = re.findall("```python\n(.*?)```", readme, re.DOTALL)
        script = example + "print(furca.__file__, round(diagram.points['b'][0], 9))"
        bare = ["env", "-i", "MPLBACKEND=Agg", f"MPLCONFIGDIR={self.folder / 'matplotlib'}"]
        home, hopf = run(*bare, self.python, "-c", script, folder=self.folder).split()
        self.assertTrue(home.startswith(str(self.folder / "env")), home)
        self.assertEqual(float(hopf), 5)  # 1 + a^2
        command: list[str | Path] = [*bare, self.folder / "env" / "bin" / "furca"]
        self.assertIn("subcritical Hopf",
                      run(*command, "run", ROOT / "models" / "arctan.yaml", folder=self.folder))
        check_each_kind(self, command, ROOT / "models", self.folder)
        switch = ROOT / "docs" / "gene-switch.xml"  # it folds at v = 2 k = 1
        table = run(*command, "run", switch, "--parameter=v", "--range=0.5:4", folder=self.folder)
        self.assertRegex(table, r"saddle-node +1\.0000000")
        libraries = run("ldd", Path(home).parent / "program/bin/furca-sbml", folder=self.folder)
        for name in ("libsbml", "libxml2"):
            self.assertRegex(libraries, f"{name}\\S+ => {re.escape(str(self.folder))}")

    def test_from_the_checkout(self) -> None:
        self.pip("install", ROOT)
        self.check_installation()

    def test_from_a_wheel(self) -> None:
        self.pip("wheel", ROOT)
        (wheel,) = self.folder.glob("furca-*-py3-none-linux_*.whl")
        with zipfile.ZipFile(wheel) as archive:
            self.assertIn("furca/py.typed", archive.namelist())
            self.assertTrue(any("/notices/" in name for name in archive.namelist()))
            program = archive.extract("furca/program/bin/furca", self.folder / "unpacked")
        self.assertIn("no dynamic section", run("readelf", "-d", program, folder=self.folder))
        self.pip("install", wheel)
        self.check_installation()

    def test_from_git(self) -> None:
        # A repository of its own, so that changes are tested before they are committed.
        copy = self.folder / "repository"
        copy.mkdir()
        for name in SOURCES:
            run("cp", "-R", ROOT / name, copy, folder=self.folder)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c",
               "commit.gpgsign=false"]
        for words in (["init"], ["add", "."], ["commit", "--message=All"]):
            run(*git, *words, folder=copy)
        self.pip("install", f"git+{copy.as_uri()}")
        shutil.rmtree(copy)
        self.check_installation()
