#include "equilibria/forms.hpp"

#include "expr/derivative.hpp"

namespace furca::equilibria {
namespace {

const model::System& whole_of(const model::System& system) {
  return system.unfolded() != nullptr ? *system.unfolded() : system;
}

expr::Program compile(const model::System& system, expr::Graph graph,
                      std::vector<expr::NodeId> form, int highest_order) {
  std::vector<expr::NodeId> outputs;
  Index symbols = system.symbol_count();
  for (int order = 1; order <= highest_order; ++order) {
    std::vector<expr::NodeId> direction;
    for (Index i = 0; i < system.dimension(); ++i) direction.push_back(graph.symbol(symbols++));
    form = expr::directional_derivative(graph, form, direction);
    if (order > 1) outputs.insert(outputs.end(), form.begin(), form.end());
  }
  return {graph, symbols, outputs};
}

}  // namespace

Forms::Forms(const model::System& system, int highest_order)
    : Forms(system, compile(whole_of(system), whole_of(system).graph(),
                            {whole_of(system).rates().begin(),
                             whole_of(system).rates().begin() + system.dimension()},
                            highest_order)) {}

Forms::Forms(const model::Field& field)
    : Forms(field.system(), compile(field.system(), field.graph(), field.formulas(), 3)) {}

Forms::Forms(const model::System& system, expr::Program program)
    : dimension_(system.dimension()),
      first_direction_(whole_of(system).symbol_count()),
      program_(std::make_shared<const expr::Program>(std::move(program))),
      evaluator_(*program_) {
  for (Index i = 0; i < dimension_; ++i) sources_.push_back(i);
  for (const model::Lag& lag : system.lags()) sources_.push_back(lag.component);
}

void Forms::move_to(const VectorView& state, const model::FieldEvaluator& evaluator) {
  Eigen::Map<Vector>(evaluator_.input(0), first_direction_) << state(sources_),
      evaluator.parameters(), evaluator.modes();
}

ComplexVector Forms::second(const ComplexVector& u, const ComplexVector& v) {
  return evaluate(std::array{&u, &v});
}

ComplexVector Forms::third(const ComplexVector& u, const ComplexVector& v, const ComplexVector& w) {
  return evaluate(std::array{&u, &v, &w});
}

ComplexVector Forms::evaluate(std::span<const ComplexVector* const> directions) {
  // The form is linear in each direction, so it is a sum over their real and imaginary parts.
  const Index order = std::ssize(directions);
  ComplexVector sum = ComplexVector::Zero(dimension_);
  for (unsigned parts = 0; parts < 1U << directions.size(); ++parts) {
    Complex factor = 1;
    for (Index k = 0; k < order; ++k) {
      const bool is_imaginary = ((parts >> static_cast<unsigned>(k)) & 1U) != 0;
      double* const input = evaluator_.input(first_direction_ + k * std::ssize(sources_));
      bool is_zero = true;
      for (Index i = 0; i < std::ssize(sources_); ++i) {
        const Complex entry = (*directions[k])[i < directions[k]->size() ? i : sources_[i]];
        input[i] = is_imaginary ? entry.imag() : entry.real();
        is_zero = is_zero && input[i] == 0;
      }
      factor *= is_zero ? 0 : is_imaginary ? Complex(0, 1) : 1;
    }
    if (factor == 0.0) continue;
    evaluator_.run();
    for (Index i = 0; i < dimension_; ++i) {
      sum[i] += factor * *evaluator_.output((order - 2) * dimension_ + i);
    }
  }
  return sum;
}

namespace {

/// Gives each column of `values` a lane, from `input` on. Returns 0 if all are 0, and else 1.
template <typename Values>
double fill_inputs(expr::Evaluator<Pack>& evaluator, Index input, const Values& values) {
  for (Index i = 0; i < values.rows(); ++i) {
    for (Index k = 0; k < values.cols(); ++k)
      evaluator.input(input + i)[k / lanes][k % lanes] = values(i, k);
  }
  return (values.array() != 0).any() ? 1 : 0;
}

}  // namespace

Eigen::MatrixXcd Forms::evaluate_along(const Matrix& states, const model::FieldEvaluator& evaluator,
                                       std::span<const Eigen::MatrixXcd* const> directions) const {
  constexpr Index packs = 4;  // evaluated at once, to share the interpreter's overhead
  constexpr Index batch = packs * lanes;
  const Index order = std::ssize(directions);
  expr::Evaluator<Pack> forms(*program_, packs);
  Vector held(first_direction_ - dimension_);
  held << evaluator.parameters(), evaluator.modes();
  for (Index k = 0; k < held.size(); ++k)
    std::fill_n(forms.input(dimension_ + k), packs, broadcast(held[k]));
  Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(dimension_, states.cols());
  for (Index first = 0; first < states.cols(); first += batch) {
    const Index count = std::min(batch, states.cols() - first);
    const auto set_inputs = [&](Index input, const auto& values) {
      return fill_inputs(forms, input, values.middleCols(first, count));
    };
    set_inputs(0, states);
    for (unsigned parts = 0; parts < 1U << directions.size(); ++parts) {
      Complex factor = 1;
      for (Index k = 0; k < order && factor != 0.0; ++k) {
        const bool is_imaginary = ((parts >> static_cast<unsigned>(k)) & 1U) != 0;
        const Index input = first_direction_ + k * dimension_;
        factor *= is_imaginary ? Complex(0, set_inputs(input, directions[k]->imag()))
                               : Complex(set_inputs(input, directions[k]->real()));
      }
      if (factor == 0.0) continue;
      forms.run();
      for (Index i = 0; i < dimension_; ++i) {
        const Pack* const output = forms.output((order - 2) * dimension_ + i);
        for (Index k = 0; k < count; ++k)
          sum(i, first + k) += factor * output[k / lanes][k % lanes];
      }
    }
  }
  return sum;
}

}  // namespace furca::equilibria
