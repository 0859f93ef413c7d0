#pragma once

#include <functional>
#include <utility>

namespace furca::model {

/// Bounds the work on one branch. It counts mesh intervals and not seconds, so that a limit is
/// reached at the same place on every machine.
class Meter {
 public:
  /// `proceed` is asked whenever work is done, and may end it.
  Meter(double allowance, std::function<bool()> proceed)
      : allowance_(allowance), proceed_(std::move(proceed)) {}

  void refill() { since_refill_ = 0; }
  /// Returns whether the work may go on.
  bool spend(double work) {
    since_refill_ += work;
    total_ += work;
    return !is_spent() && proceed_();
  }

  [[nodiscard]] bool is_spent() const { return since_refill_ > allowance_; }
  [[nodiscard]] double total() const { return total_; }

 private:
  double allowance_;
  std::function<bool()> proceed_;
  double since_refill_ = 0;
  double total_ = 0;
};

}  // namespace furca::model
