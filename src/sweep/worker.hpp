#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>

#include "sweep/record.hpp"

namespace furca::sweep {

using Task = std::function<Record(std::int64_t number)>;
/// Of processor time for one task.
using TimeLimit = std::optional<std::chrono::duration<double>>;

/// Why a worker ended without an answer.
struct Death {
  bool is_by_time_limit = false;
  std::string cause;
};

/// A forked copy of this process, which must have one thread, that does one task at a time. Unlike
/// a thread, it can crash, run out of memory or be stopped without harm to the others.
class Worker {
 public:
  /// Throws Error if no process can be started.
  Worker(const Task& task, TimeLimit limit);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  /// Kills the process.
  ~Worker();

  void start(std::int64_t number) const;
  /// Becomes readable when `finish` would not wait.
  [[nodiscard]] int descriptor() const { return socket_; }
  /// After a death, the worker is of no more use.
  std::variant<Record, Death> finish();

 private:
  /// The status from waitpid.
  int reap();

  pid_t process_ = -1;
  int socket_ = -1;
};

}  // namespace furca::sweep
