#pragma once

#include <chrono>
#include <string_view>

#include "furca/options.hpp"

namespace furca::cli {

/// One line on standard error, if that is a terminal, once a run has taken a second. It is erased
/// at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void update(const Progress& progress);

  /// True a few times a second, when `show` should be called.
  bool is_due();
  void show(std::string_view text);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  Clock::time_point next_update_ = start_ + std::chrono::seconds(1);
  bool shown_ = false;
};

}  // namespace furca::cli
