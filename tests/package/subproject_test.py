"""FetchContent from a git URL. The one build also serves for ThreadSanitizer."""

import json
import re
import shutil

from consumer_case import ROOT, ConsumerCase, run


class SubprojectTest(ConsumerCase):
    def publish(self) -> str:
        """The URL of a repository of the sources as they are now, committed or not."""
        repository = self.folder / "repository"
        for name in ["include", "scripts", "src"]:
            shutil.copytree(ROOT / name, repository / name)
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
               "-c", "commit.gpgsign=false"]
        for words in ["init --initial-branch=main", "add .", "commit --message=Sources"]:
            run(*git, *words.split(), folder=repository)
        return repository.as_uri()

    def check_that_nothing_is_imposed(self) -> None:
        build = self.folder / "build"
        self.assertIn("\nCMAKE_BUILD_TYPE:STRING=\n", (build / "CMakeCache.txt").read_text())
        self.assertIn("Total Tests: 0", run("ctest", "--show-only", folder=build))
        run("cmake", "--install", "build", "--prefix", "prefix", folder=self.folder)
        self.assertFalse((self.folder / "prefix").exists())
        (command,) = (entry["command"]
                      for entry in json.loads((build / "compile_commands.json").read_text())
                      if entry["file"].endswith("consumer/example.cpp"))
        self.assertEqual(set(re.findall(r" (-\S+)", command)) - {"-c", "-o", "-std=gnu++20"},
                         {f"-I{build}/_deps/furca-src/include"})

    def test_fetch_content_under_thread_sanitizer(self) -> None:
        self.configure(f"-DFURCA_URL={self.publish()}", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.check_that_nothing_is_imposed()

        self.configure("-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_FLAGS_DEBUG=-O0 -fsanitize=thread",
                       "-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
        self.build_and_run({"CCACHE_BASEDIR": str(self.folder),
                            "CCACHE_SLOPPINESS": "pch_defines,time_macros"})
        symbols = run("nm", "--undefined-only", "build/_deps/furca-build/libfurca.a",
                      folder=self.folder)
        self.assertTrue("__tsan_write8" in symbols, "the library is not instrumented")
