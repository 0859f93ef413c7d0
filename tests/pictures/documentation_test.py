"""The commands that the README and the tutorials give must work as they stand."""

import os
import re
import shutil
import subprocess

from workspace import PROGRAM, PROJECT, Workspace, needs_converter

PAGES = ["README.md", "docs/tutorial*.md", "docs/pictures.md", "docs/questions.md",
         "docs/networks.md", "docs/algebraic.md", "docs/space.md", "docs/delays.md"]
# These fetch, build, test, install or time furca, which other checks cover.
SKIPPED = re.compile(r"\s*((\./)?(scripts/(?!furca\b)|\.ci/)"
                     r"|(cmake|ctest|git|sudo|apt-get|cd furca)\b)")


def commands_in(page: str) -> str:
    blocks = re.findall(r"^ *```sh\n(.*?)^ *```", page, flags=re.MULTILINE | re.DOTALL)
    lines = "".join(blocks).replace("\\\n", "").splitlines()
    return "\n".join(line for line in lines if not SKIPPED.match(line))


class Documentation(Workspace):
    def test_only_the_build_is_skipped(self) -> None:
        page = ("```sh\nscripts/test\nscripts/furca run \\\n  a\n```\n"
                "```text\nb\n```\n```sh\nfurca c\n```")
        self.assertEqual(commands_in(page), "scripts/furca run   a\nfurca c")

    @needs_converter
    def test_each_page_runs_from_top_to_bottom(self) -> None:
        for page in (page for pattern in PAGES for page in sorted(PROJECT.glob(pattern))):
            with self.subTest(page.name):
                folder = self.folder / page.stem
                shutil.copytree(PROJECT / "models", folder / "models")
                for home in ("scripts", "build"):
                    (folder / home).mkdir()
                    (folder / home / "furca").symlink_to(PROGRAM)
                done = subprocess.run(
                    ["bash", "-exc", commands_in(page.read_text(encoding="utf-8"))], cwd=folder,
                    env={**os.environ, "PATH": f"{folder / 'build'}:{os.environ['PATH']}"},
                    stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=False)
                self.assertEqual(done.returncode, 0, done.stderr)
