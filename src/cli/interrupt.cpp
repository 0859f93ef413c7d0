#include "cli/interrupt.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

namespace furca::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr Clock::time_point never = Clock::time_point::min();
std::atomic<Clock::time_point> first_interrupt = never;
static_assert(decltype(first_interrupt)::is_always_lock_free, "a signal handler cannot lock");

void on_interrupt(int number) {
  const Clock::time_point now = Clock::now();
  Clock::time_point first = never;
  if (first_interrupt.compare_exchange_strong(first, now)) return;
  // `timeout` and the like signal both the process and its group, which is still one request.
  if (now - first < std::chrono::seconds(1)) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) {
    // A shell has its background jobs ignore Ctrl-C.
    if (std::signal(number, on_interrupt) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

bool interrupted() {
  return first_interrupt.load() != never;
}

}  // namespace furca::cli
