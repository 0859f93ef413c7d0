#include "explore/queue.hpp"

#include <limits>
#include <string>

#include "support/catch.hpp"

namespace furca::explore {
namespace {

/// Needs so much work, and writes its name to a log after each turn; a `!` follows if it is given
/// up.
class Job final : public Task {
 public:
  Job(char name, Rank rank, double need, std::string& log)
      : name_(name), rank_(rank), need_(need), log_(log) {}

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] bool may_run_beside(const Task& /*other*/) const override { return true; }
  void run(Turn& turn) override { need_ -= turn.spent[rank_] = std::min(need_, turn.limit[rank_]); }
  bool store() override {
    log_ += name_;
    return need_ > 0;
  }
  void give_up() override { log_ += std::string{name_, '!'}; }

 private:
  char name_;
  Rank rank_;
  double need_;
  std::string& log_;
};

struct Need {
  char name;
  Rank rank;
  double work;
};

/// With 100 for each rank.
std::string log_of(const std::vector<Need>& needs, int threads = 1) {
  Work allowance;
  for (const Need& need : needs) allowance[need.rank] = 100;
  Queue queue(allowance, threads, [] { return true; });
  std::string log;
  for (const auto& [name, rank, work] : needs)
    queue.add(std::make_unique<Job>(name, rank, work, log));
  while (queue.step()) {
  }
  queue.close();
  return log;
}

constexpr double endless = std::numeric_limits<double>::infinity();

TEST_CASE("the most urgent rank comes first, and a paused task is resumed", "[explore]") {
  CHECK(log_of({{'u', Rank::unstable, 1}, {'s', Rank::stable, 30}, {'e', Rank::equilibria, 1}}) ==
        "essu");
}

TEST_CASE("a task without end starves no other, and is given up by name", "[explore]") {
  const std::string log =
      log_of({{'x', Rank::stable, endless}, {'s', Rank::stable, 26}, {'u', Rank::unstable, 1}});
  CHECK(log == "xsxsux!");
}

TEST_CASE("the order of the turns does not depend on the threads", "[explore]") {
  std::vector<Need> needs;
  needs.reserve(12);
  for (int k = 0; k < 12; ++k)
    needs.push_back(
        {static_cast<char>('a' + k), k % 3 == 0 ? Rank::unstable : Rank::stable, 1.0 + k * k});
  CHECK(log_of(needs, 3) == log_of(needs, 1));
}

TEST_CASE("the effort scales every allowance", "[explore]") {
  for (const Rank rank : {Rank::equilibria, Rank::simulation, Rank::outside})
    CHECK(Work::allowance(4)[rank] == 4 * Work::allowance(1)[rank]);
}

}  // namespace
}  // namespace furca::explore
