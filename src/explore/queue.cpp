#include "explore/queue.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "search/parallel.hpp"

namespace furca::explore {
namespace {

// So many tasks run side by side, whatever the number of threads. Each gets that part of what is
// left.
constexpr std::size_t batch_size = 4;

class Chore final : public Task {
 public:
  Chore(Rank rank, std::function<bool(Turn&)> run) : rank_(rank), run_(std::move(run)) {}

  [[nodiscard]] Rank rank() const override { return rank_; }
  void run(Turn& turn) override { has_more_ = run_(turn); }
  bool store() override { return has_more_; }
  void give_up() override {}

 private:
  Rank rank_;
  std::function<bool(Turn&)> run_;
  bool has_more_ = false;
};

}  // namespace

Work Work::allowance(double effort) {
  constexpr std::array usual{3e6, 1e6, 1.6e6, 9e6, 4e5, 5e5, 1e5, 1e5};
  Work work;
  std::ranges::transform(usual, work.amounts_.begin(), [=](double one) { return effort * one; });
  work[Rank::closing] = std::numeric_limits<double>::infinity();
  return work;
}

Work& Work::add(const Work& other, double factor) {
  for (std::size_t k = 0; k < amounts_.size(); ++k) amounts_.at(k) += factor * other.amounts_.at(k);
  return *this;
}

double Work::total() const {
  return std::accumulate(amounts_.begin(), amounts_.end(), 0.0);
}

Turn Turn::of(const Work& left) {
  return {Work().add(left, 1.0 / batch_size)};
}

void Queue::add(Rank rank, std::function<bool(Turn&)> run) {
  add(std::make_unique<Chore>(rank, std::move(run)));
}

std::vector<Queue::Entry> Queue::take_batch() {
  std::vector<Entry> batch;
  const auto urgency = [&](const Entry& entry) {
    const Rank rank = entry.task->rank();
    const auto gets_along = [&](const Entry& other) {
      return other.task->rank() == rank && entry.task->may_run_beside(*other.task);
    };
    const bool may_go = entry.had[rank] < left_[rank] && std::ranges::all_of(batch, gets_along);
    return std::tuple{!may_go, rank, entry.had[rank]};
  };
  while (!waiting_.empty() && batch.size() < batch_size) {
    const auto next = std::ranges::min_element(waiting_, {}, urgency);
    if (std::get<bool>(urgency(*next))) break;
    batch.push_back(std::move(*next));
    waiting_.erase(next);
  }
  return batch;
}

void Queue::run_batch(std::vector<Entry> batch) {
  std::vector<Turn> turns(batch.size(), Turn::of(left_));
  std::vector<std::size_t> done;
  const auto waits = [&](std::size_t k) {
    return std::ranges::any_of(
        done, [&](std::size_t j) { return batch[k].task->waits_for(*batch[j].task); });
  };
  std::size_t first_idle = 0;
  // What runs ahead may turn out to wait, so only as much does as there are spare threads.
  const auto run_from = [&](std::size_t first) {
    std::vector<std::size_t> wave{first};
    for (first_idle = first + 1;
         first_idle < batch.size() && wave.size() < search::thread_count(threads_); ++first_idle) {
      if (!waits(first_idle)) wave.push_back(first_idle);
    }
    const auto run = [&](std::size_t k) { batch[wave[k]].task->run(turns[wave[k]]); };
    if (wave.size() == 1) return run(0);
    search::for_each_in_parallel(wave.size(), threads_, run, proceed_);
  };

  std::list<Entry> deferred;
  for (std::size_t k = 0; k < batch.size(); ++k) {
    if (waits(k)) {
      batch[k].task->forget();
      deferred.push_back(std::move(batch[k]));
      continue;
    }
    if (k >= first_idle) run_from(k);
    done.push_back(k);
  }
  waiting_.splice(waiting_.begin(), deferred);

  for (const std::size_t k : done) {
    left_.add(turns[k].spent, -1);
    spent_.add(turns[k].spent);
    batch[k].had.add(turns[k].spent);
    if (batch[k].task->store()) waiting_.push_back(std::move(batch[k]));
  }
}

bool Queue::step() {
  if (!proceed_()) return false;
  std::vector<Entry> batch = take_batch();
  if (batch.empty()) return false;
  run_batch(std::move(batch));
  return true;
}

void Queue::run_now(std::unique_ptr<Task> task) {
  std::vector<Entry> batch(1);
  batch[0].task = std::move(task);
  run_batch(std::move(batch));
}

bool Queue::is_starved(Rank rank) const {
  return left_[rank] <= 0 && std::ranges::any_of(waiting_, [=](const Entry& entry) {
           return entry.task->rank() == rank;
         });
}

void Queue::close() {
  for (const Entry& entry : std::exchange(waiting_, {})) entry.task->give_up();
}

}  // namespace furca::explore
