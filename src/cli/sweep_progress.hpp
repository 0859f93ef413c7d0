#pragma once

#include <chrono>

#include "cli/progress_line.hpp"
#include "sweep/sweep.hpp"

namespace furca::cli {

/// A sweep's progress on standard error: a running line on a terminal, and otherwise a line each
/// minute, for the log of a batch job.
class SweepProgress {
 public:
  void update(const sweep::ShareProgress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  void begin(const sweep::ShareProgress& progress);
  [[nodiscard]] std::string describe(const sweep::ShareProgress& progress) const;

  std::optional<sweep::Share> share_;
  std::optional<ProgressLine> line_;
  Clock::time_point start_;
  Clock::time_point last_log_;
};

}  // namespace furca::cli
