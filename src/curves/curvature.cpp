#include "curves/curvature.hpp"

#include "expr/derivative.hpp"

namespace furca::curves {
namespace {

expr::Program compile(const model::Field& field) {
  const model::System& system = field.system();
  const Index n = system.dimension();
  expr::Graph graph = system.graph();
  std::vector<expr::NodeId> entries;
  for (const auto& [row, column] : field.pattern())
    entries.push_back(expr::derivative(graph, system.rates()[row], column));
  for (Index k = 0; k < system.parameter_count(); ++k) {
    for (const expr::NodeId rate : system.rates())
      entries.push_back(expr::derivative(graph, rate, n + k));
  }
  std::vector<expr::NodeId> direction;
  const Index count = n + system.parameter_count();
  for (Index i = 0; i < count; ++i) direction.push_back(graph.symbol(system.symbol_count() + i));
  const auto outputs = expr::directional_derivative(graph, entries, direction);
  return {graph, system.symbol_count() + count, outputs};
}

}  // namespace

Curvature::Curvature(const model::Field& field)
    : field_(&field),
      program_(std::make_shared<expr::Program>(compile(field))),
      evaluator_(*program_) {}

Vector Curvature::gradient(const VectorView& state, const model::FieldEvaluator& evaluator,
                           const Vector& left, const Vector& right, const Vector& shift) {
  const Index n = state.size();
  const Index count = evaluator.parameters().size();
  Eigen::Map<Vector>(evaluator_.input(0), field_->system().symbol_count() + n + count) << state,
      evaluator.parameters(), evaluator.modes(), right, shift;
  evaluator_.run();
  Vector result = Vector::Zero(count + n);
  Index output = 0;
  for (const auto& [row, column] : field_->pattern())
    result[count + column] += left[row] * *evaluator_.output(output++);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < n; ++i) result[k] += left[i] * *evaluator_.output(output++);
  }
  return result;
}

}  // namespace furca::curves
