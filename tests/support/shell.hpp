#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include "support/scratch_folder.hpp"

namespace furca::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// A shell in an empty folder. There, "$furca" is the program.
class Shell : public ScratchFolder {
 public:
  [[nodiscard]] Outcome execute(const std::string& script) const {
    const ScratchFolder streams;
    const std::string command =
        "furca='" FURCA_PROGRAM "'; exec >'" + (streams.path() / "out").string() + "' 2>'" +
        (streams.path() / "err").string() + "'; cd '" + path().string() + "' || exit; " + script;
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, streams.read("out"), streams.read("err")};
  }

  [[nodiscard]] Outcome furca(const std::string& words) const {
    return execute("\"$furca\" " + words);
  }
};

}  // namespace furca::test
