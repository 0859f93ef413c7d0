#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include "expr/graph.hpp"
#include "linalg/pack.hpp"

namespace furca::expr {

/// Expressions as one list of instructions over numbered slots. It never changes, and may be
/// shared by threads.
///
/// Choosing an operation costs more than most operations do, so the instructions are sorted into
/// runs of one operation each.
class Program {
 public:
  struct Instruction {
    std::int32_t target;
    std::array<std::int32_t, 3> operands;
  };
  struct Run {
    Op op;
    std::int32_t length;
    double value;
  };

  Program() = default;
  /// Symbol k is input k; `outputs` may use no others than the first `inputs`.
  Program(const Graph& graph, std::ptrdiff_t inputs, std::span<const NodeId> outputs);

  [[nodiscard]] std::ptrdiff_t size() const { return std::ssize(instructions_); }
  [[nodiscard]] std::ptrdiff_t output_count() const { return std::ssize(outputs_); }

 private:
  template <class Number>
  friend class Evaluator;

  std::vector<Instruction> instructions_;
  std::vector<Run> runs_;
  std::vector<double> initial_slots_;  // the inputs, the constants, then intermediate results
  std::vector<std::int32_t> outputs_;
};

/// The working memory to run a Program on `width` sets of inputs at once. A Number is a double,
/// for which the width is 1, or a Pack. The program must outlive it.
template <class Number>
class Evaluator {
 public:
  explicit Evaluator(const Program& program, std::ptrdiff_t width = 1);

  /// The `width` values of one input. Those of the next input follow them.
  Number* input(std::ptrdiff_t number) { return &slots_[number * width_]; }
  [[nodiscard]] const Number* output(std::ptrdiff_t number) const {
    return &slots_[program_->outputs_[number] * width_];
  }
  void run();
  /// As `run`, with each result off by up to `share` of itself, in a way that `seed` chooses. What
  /// that changes in the outputs is a sample of their rounding errors, cancellation and all.
  void run_perturbed(double share, std::uint64_t seed);  // for double only

 private:
  template <class Width>
  void run_with(Width size);

  const Program* program_;
  std::ptrdiff_t width_;
  std::vector<Number> slots_;
};

template <>
void Evaluator<double>::run_perturbed(double share, std::uint64_t seed);

extern template class Evaluator<double>;
extern template class Evaluator<Pack>;

}  // namespace furca::expr
