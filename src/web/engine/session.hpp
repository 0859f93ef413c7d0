#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "web/engine/live_run.hpp"

namespace furca::web {

/// Answers the page. A question is a list of words, as on the command line, and its files are in
/// the working folder. Besides the program's commands that print or draw, there are these:
///   describe MODEL   what can be set and varied
///   start MODEL ...  begins a run, with the options of `furca run` and --no-second
///   step             works on it for a moment, and says whether it is over
///   result           what the viewer shows of it
///   effects          its sensitivities, as relative changes
///   store            writes its folder
class Session {
 public:
  explicit Session(Tell tell) : tell_(std::move(tell)) {}

  /// `{"value": ...}`, or `{"error": "..."}`.
  std::string answer(std::string_view question);

 private:
  std::string value_for(const std::vector<std::string>& words);

  Tell tell_;
  std::unique_ptr<LiveRun> run_;
};

}  // namespace furca::web
