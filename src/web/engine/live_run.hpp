#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "cli/request.hpp"
#include "furca/furca.hpp"
#include "model/definition.hpp"

namespace furca::web {

/// Takes news of a run, as JSON: its `activity`, and `data` for the viewer if the diagram has
/// grown.
using Tell = std::function<void(const std::string&)>;

/// A diagram that is shown while it is computed.
class LiveRun {
 public:
  LiveRun(cli::Request request, Tell tell);

  /// Returns whether there is more work.
  bool step();

  /// These need it to be over.
  [[nodiscard]] std::string result() const;
  [[nodiscard]] std::string effects() const;
  void store(const std::filesystem::path& folder) const;

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Options options_with_news();
  void take(const Change& change);
  void tell_if_due(const std::string& activity);
  [[nodiscard]] Diagram so_far() const;
  [[nodiscard]] const Diagram& finished() const;

  cli::Request request_;
  Tell tell_;
  Clock::time_point next_news_;
  Model model_;
  model::Definition as_run_;
  std::map<int, Branch> branches_;
  std::map<int, SpecialPoint> points_;
  bool has_grown_ = false;
  std::optional<Computation> computation_;
  std::optional<Diagram> diagram_;
};

}  // namespace furca::web
