#include "sweep/pool.hpp"

#include <poll.h>

#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

namespace furca::sweep {
namespace {

/// How many records of each worker may wait in memory for a slow one before them.
constexpr std::int64_t lead_per_worker = 256;

class Pool {
 public:
  Pool(const Batch& batch, const Resources& resources)
      : batch_(batch),
        time_limit_(resources.time_limit),
        // Unused slots would count for poll, which refuses more than the limit on open files.
        slots_(static_cast<std::size_t>(
            std::clamp<std::int64_t>(batch.end - batch.first, 0, resources.workers))),
        next_to_start_(batch.first),
        next_to_deliver_(batch.first) {}

  bool run() {
    start_tasks();
    while (next_to_deliver_ < batch_.end) {
      if (!batch_.proceed()) return false;
      collect_answers();
      deliver_in_order();
      start_tasks();
    }
    return true;
  }

 private:
  struct Slot {
    std::unique_ptr<Worker> worker;
    bool is_busy = false;
    std::int64_t task = 0;
    bool is_second_try = false;
  };

  void start(Slot& slot, std::int64_t task, bool is_second_try) {
    if (!slot.worker) slot.worker = std::make_unique<Worker>(batch_.compute, time_limit_);
    slot.is_busy = true;
    slot.task = task;
    slot.is_second_try = is_second_try;
    slot.worker->start(task);
  }

  void start_tasks() {
    const std::int64_t end =
        std::min(batch_.end, next_to_deliver_ + lead_per_worker * std::ssize(slots_));
    for (Slot& slot : slots_) {
      if (!slot.is_busy && next_to_start_ < end) start(slot, next_to_start_++, false);
    }
  }

  void collect_answers() {
    constexpr int patience_milliseconds = 100;
    std::vector<pollfd> watched;
    watched.reserve(slots_.size());
    for (const Slot& slot : slots_) {
      watched.push_back({slot.is_busy ? slot.worker->descriptor() : -1, POLLIN, 0});
    }
    if (::poll(watched.data(), watched.size(), patience_milliseconds) <= 0) return;
    for (std::size_t k = 0; k < slots_.size(); ++k) {
      if (watched[k].revents != 0) collect(slots_[k]);
    }
  }

  void collect(Slot& slot) {
    std::variant<Record, Death> answer = slot.worker->finish();
    slot.is_busy = false;
    if (const Death* death = std::get_if<Death>(&answer)) {
      slot.worker.reset();
      // A worker may be killed through no fault of its task, as when the whole job is.
      if (!death->is_by_time_limit && !slot.is_second_try) return start(slot, slot.task, true);
      answer = batch_.fail(slot.task, death->cause);
    }
    waiting_.emplace(slot.task, std::get<Record>(std::move(answer)));
  }

  void deliver_in_order() {
    while (const auto node = waiting_.extract(next_to_deliver_)) {
      batch_.deliver(node.mapped());
      ++next_to_deliver_;
    }
  }

  const Batch& batch_;
  TimeLimit time_limit_;
  std::vector<Slot> slots_;
  std::map<std::int64_t, Record> waiting_;
  std::int64_t next_to_start_;
  std::int64_t next_to_deliver_;
};

}  // namespace

bool run_in_workers(const Batch& batch, const Resources& resources) {
  return Pool(batch, resources).run();
}

}  // namespace furca::sweep
