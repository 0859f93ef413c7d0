#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace furca::explore {

/// The number of threads that Options::threads stands for.
inline std::size_t thread_count(int threads) {
  if (threads > 0) return static_cast<std::size_t>(threads);
  static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
  return cores;
}

/// Calls `task(k)` for each k below `count`, on up to `threads` threads (0 for all cores). Between
/// its own tasks the calling thread asks `proceed`, and the rest are skipped once that says no.
template <class Task, class Proceed>
void for_each_in_parallel(std::size_t count, int threads, Task task, Proceed proceed) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  const auto work = [&](bool is_caller) {
    try {
      for (std::size_t k = next++; k < count; k = next++) {
        task(k);
        if (is_caller && !proceed()) next = count;
      }
    } catch (...) {
      const std::scoped_lock lock(mutex);
      failure = std::current_exception();
      next = count;
    }
  };
  {
    const std::size_t wanted = thread_count(threads);
    std::vector<std::jthread> helpers;
    for (std::size_t k = 1; k < std::min(wanted, count); ++k) helpers.emplace_back(work, false);
    work(true);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace furca::explore
