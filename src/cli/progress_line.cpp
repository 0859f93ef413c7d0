#include "cli/progress_line.hpp"

#include <unistd.h>

#include <string>

#include "cli/console.hpp"

namespace furca::cli {
namespace {

constexpr const char* erase_line = "\r\x1b[K";

}  // namespace

ProgressLine::~ProgressLine() {
  if (shown_) print_message(erase_line);
}

void ProgressLine::update(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (now < next_update_) return;
  next_update_ = now + std::chrono::milliseconds(200);
  if (::isatty(STDERR_FILENO) == 0) return;
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(now - start_).count();
  print_message(erase_line + std::to_string(seconds) + " s, " + progress.activity +
                " (branches: " + std::to_string(progress.branches) +
                ", points: " + std::to_string(progress.points) + ')');
  shown_ = true;
}

}  // namespace furca::cli
