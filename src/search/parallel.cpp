#include "search/parallel.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace furca::search {
namespace {

/// Short enough that a cancellation seems to act at once.
constexpr std::chrono::milliseconds time_between_questions{20};

/// Linux may start a thread on its parent's core, and takes longer to move it than most tasks last.
void keep_off_this_core([[maybe_unused]] std::thread& helper) {
#if defined(__linux__) && defined(CPU_COUNT)
  cpu_set_t others;
  const int core = ::sched_getcpu();
  if (core < 0 || ::sched_getaffinity(0, sizeof others, &others) != 0) return;
  CPU_CLR(static_cast<std::size_t>(core), &others);
  if (CPU_COUNT(&others) > 0)
    ::pthread_setaffinity_np(helper.native_handle(), sizeof others, &others);
#endif
}

/// The calling thread and its helpers, which take numbered tasks in turn.
class Team {
 public:
  Team(std::size_t count, const std::function<void(std::size_t)>& task)
      : count_(count), task_(&task) {}

  /// Must be followed by `lead`, which ends the helpers.
  void start_helpers(std::size_t wanted) {
    helpers_.reserve(wanted);
    const std::scoped_lock lock(mutex_);
    try {
      while (helpers_.size() < wanted)
        keep_off_this_core(helpers_.emplace_back([this] { help(); }));
    } catch (const std::exception&) {
      // Their stacks may have taken the last of the memory, which the tasks would then lack.
      is_dismissed_ = true;
    }
    busy_helpers_ = helpers_.size();
  }

  void lead(const std::function<bool()>& proceed) {
    const auto ask = [&] {
      if (!proceed()) next_ = count_;
    };
    if (is_dismissed_) join();
    guarded([&] {
      (*task_)(0);
      for (ask(); do_next_task();) ask();
      while (!wait_for_helpers()) ask();
    });
    join();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  bool do_next_task() {
    const std::size_t number = next_++;
    if (number < count_) (*task_)(number);
    return number < count_;
  }

  template <class Work>
  void guarded(const Work& work) {
    try {
      work();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      failure_ = std::current_exception();
      next_ = count_;
    }
  }

  void help() {
    std::unique_lock lock(mutex_);
    if (!is_dismissed_) {
      lock.unlock();
      guarded([this] {
        while (do_next_task()) {
        }
      });
      lock.lock();
    }
    if (--busy_helpers_ == 0) all_done_.notify_one();
  }

  bool wait_for_helpers() {
    std::unique_lock lock(mutex_);
    return all_done_.wait_for(lock, time_between_questions, [this] { return busy_helpers_ == 0; });
  }

  void join() {
    for (std::thread& helper : helpers_) helper.join();
    helpers_.clear();
  }

  std::size_t count_;
  const std::function<void(std::size_t)>* task_;
  std::atomic<std::size_t> next_ = 1;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable all_done_;
  std::size_t busy_helpers_ = 0;
  bool is_dismissed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::size_t thread_count(int threads) {
  if (threads > 0) return static_cast<std::size_t>(threads);
#if defined(__linux__) && defined(CPU_COUNT)
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void for_each_in_parallel(std::size_t count, int threads,
                          const std::function<void(std::size_t)>& task,
                          const std::function<bool()>& proceed) {
  if (count == 0) return;
  Team team(count, task);
  team.start_helpers(std::min(thread_count(threads), count) - 1);
  team.lead(proceed);
}

}  // namespace furca::search
