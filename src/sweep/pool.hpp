#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "sweep/record.hpp"
#include "sweep/worker.hpp"

namespace furca::sweep {

struct Resources {
  int workers = 1;
  TimeLimit time_limit;
};

/// The tasks numbered from `first` up to, but without, `end`.
struct Batch {
  std::int64_t first = 0;
  std::int64_t end = 0;
  /// Called in a worker process. The others are called in this one.
  Task compute;
  /// The record of a task that ran out of time, or ended two workers in a row.
  std::function<Record(std::int64_t number, std::string_view cause)> fail;
  /// Gets the records in the order of their numbers.
  std::function<void(const Record&)> deliver;
  /// Asked several times a second. False stops the batch.
  std::function<bool()> proceed;
};

/// False if the batch was stopped. Its size has no bearing on the memory needed.
bool run_in_workers(const Batch& batch, const Resources& resources);

}  // namespace furca::sweep
