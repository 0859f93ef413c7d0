#include "model/jump_field.hpp"

#include <algorithm>

#include "expr/derivative.hpp"

namespace furca::model {

JumpField::JumpField(const System& system) {
  if (system.jumps().empty()) return;
  expr::Graph graph = system.graph();
  const Index inputs = system.dimension() + system.parameter_count();
  std::vector<expr::NodeId> watched;
  for (const Jump& jump : system.jumps()) {
    images.emplace_back(graph, inputs, jump.images);
    if (system.is_map()) return;
    watched.push_back(jump.threshold);
    std::vector<expr::NodeId> rows = jump.images;
    rows.push_back(jump.threshold);
    std::vector<expr::NodeId> entries;
    for (const expr::NodeId row : rows) {
      for (Index k = 0; k < inputs; ++k) entries.push_back(expr::derivative(graph, row, k));
    }
    derivatives.emplace_back(graph, inputs, entries);
  }
  const auto approaches = expr::directional_derivative(graph, watched, system.natural_rates());
  watched.insert(watched.end(), approaches.begin(), approaches.end());
  watched.insert(watched.end(), system.natural_rates().begin(), system.natural_rates().end());
  watch = {graph, inputs, watched};
}

JumpProbe::JumpProbe(const JumpField& field, Vector scales)
    : scales_(std::move(scales)), watch_(field.watch), rates_(scales_.size()) {
  for (const expr::Program& program : field.images) images_.emplace_back(program);
  for (const expr::Program& program : field.derivatives) derivatives_.emplace_back(program);
}

void JumpProbe::run(expr::Evaluator<double>& evaluator, const VectorView& at) {
  for (Index i = 0; i < at.size(); ++i) *evaluator.input(i) = at[i] * scales_[i];
  for (Index k = 0; k < parameters_.size(); ++k) *evaluator.input(at.size() + k) = parameters_[k];
  evaluator.run();
}

void JumpProbe::watch(const VectorView& at) {
  run(watch_, at);
  for (Index i = 0; i < at.size(); ++i) rates_[i] = *watch_.output(2 * count() + i) / scales_[i];
}

void JumpProbe::apply(Index jump, Vector& state) {
  run(images_[jump], state);
  for (Index i = 0; i < state.size(); ++i) state[i] = *images_[jump].output(i) / scales_[i];
}

const RowMajorMatrix& JumpProbe::derivatives(Index jump, const VectorView& at) {
  const Index n = at.size();
  run(derivatives_[jump], at);
  matrix_.resize(n + 1, n + parameters_.size());
  for (Index k = 0; k < matrix_.size(); ++k) matrix_.data()[k] = *derivatives_[jump].output(k);
  for (Index i = 0; i < n; ++i) {
    matrix_.col(i) *= scales_[i];
    matrix_.row(i) /= scales_[i];
  }
  return matrix_;
}

bool JumpProbe::fire(Index jump, Vector& state, Matrix* chain) {
  constexpr Index most_firings_each = 8;
  const Index n = state.size();
  std::vector<Index> due{jump};
  std::vector<double> before(count());
  for (Index turn = 0; turn < std::ssize(due); ++turn) {
    if (turn > most_firings_each * count()) return false;
    if (chain != nullptr && turn == 0) {
      *chain = derivatives(jump, state);
    } else if (chain != nullptr) {
      const RowMajorMatrix& own = derivatives(due[turn], state);
      chain->topRows(n) = own.topLeftCorner(n, n).lazyProduct(chain->topRows(n)).eval();
      chain->topRightCorner(n, parameters_.size()) += own.topRightCorner(n, parameters_.size());
    }
    watch(state);
    for (Index k = 0; k < count(); ++k) before[k] = threshold(k);
    apply(due[turn], state);
    watch(state);
    for (Index k = 0; k < count(); ++k) {
      if (k != due[turn] && before[k] <= 0 && threshold(k) > 0) due.push_back(k);
    }
  }
  return true;
}

}  // namespace furca::model
