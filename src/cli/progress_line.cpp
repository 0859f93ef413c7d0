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
  if (!is_due()) return;
  show(progress.activity + " (branches: " + std::to_string(progress.branches) +
       ", points: " + std::to_string(progress.points) + ')');
}

bool ProgressLine::is_due() {
  const Clock::time_point now = Clock::now();
  if (now < next_update_) return false;
  next_update_ = now + std::chrono::milliseconds(200);
  return ::isatty(STDERR_FILENO) != 0;
}

void ProgressLine::show(std::string_view text) {
  const auto elapsed = std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start_);
  print_message(erase_line + std::to_string(elapsed.count()) + " s, " + std::string(text));
  shown_ = true;
}

}  // namespace furca::cli
