#include "analysis/adjoint.hpp"

#include <numbers>

#include "cycles/normal_form.hpp"
#include "cycles/response.hpp"
#include "linalg/pseudorandom.hpp"

// With A the Jacobian and q any parameter, a cycle of period T changes by h, where
//   h' = A h + f_q + tau f,  tau = T_q / T.
// A mode v' = A v with the left mode y, where y.v = 1, changes its exponent by
//   y.(tau A v + C_x h + C_q),  C = the derivatives of A v.
// The part with h is u.(f_q + tau f), for the one u that solves the transposed problem with the
// load C_x' y. An equilibrium has the same formulas without time and tau.

namespace furca::analysis {
namespace {

using cycles::Response;
using Function = Response::Function;

// The share by which the gradients from two orders of collocation may differ. The higher has a far
// smaller error.
constexpr double order_agreement = 1e-3;
constexpr Index adjoint_stages = 5;
// A point is kept with ten samples in each interval of its mesh.
constexpr std::array sample_strides{10, 4, 2};

/// The field's derivatives by the state and then by the parameters, at the columns of a matrix.
class FieldSlopes {
 public:
  FieldSlopes(model::FieldEvaluator& evaluator, const Matrix& states)
      : evaluator_(evaluator), states_(states), both_(size(), size() + count()) {}

  /// sum(y.f_q) for each column y of `covectors`, which has one for each state.
  template <std::size_t Count>
  std::array<ComplexVector, Count> by_parameters(const std::array<Function, Count>& covectors) {
    std::array<ComplexVector, Count> sums;
    sums.fill(ComplexVector::Zero(count()));
    for (Index node = 0; node < states_.cols(); ++node) {
      const auto slopes = at(states_.col(node)).rightCols(count()).transpose();
      for (std::size_t k = 0; k < Count; ++k)
        sums.at(k) += slopes.lazyProduct(covectors.at(k).col(node));
    }
    return sums;
  }

  /// C_x' y, and sum(y.C_q). With `drift`, C has that multiple of the first derivatives too.
  std::pair<Function, ComplexVector> curvature(const Function& y, const Function& v,
                                               double drift = 0) {
    Function by_state(size(), states_.cols());
    ComplexVector by_parameter = ComplexVector::Zero(count());
    ComplexVector sum(both_.cols());
    for (Index node = 0; node < states_.cols(); ++node) {
      sum.setZero();
      const auto add = [&](Complex factor, const Vector& state) {
        sum += factor * at(state).transpose().lazyProduct(y.col(node));
      };
      const auto add_along = [&](Complex factor, const Vector& direction) {
        if (direction.isZero(0)) return;
        const double step = std::cbrt(epsilon) / direction.lpNorm<Eigen::Infinity>();
        for (const double side : {-step, step})
          add(factor / (2 * side), states_.col(node) + side * direction);
      };
      add_along(1, v.col(node).real());
      add_along({0, 1}, v.col(node).imag());
      if (drift != 0) add(drift, states_.col(node));
      by_state.col(node) = sum.head(size());
      by_parameter += sum.tail(count());
    }
    return {std::move(by_state), std::move(by_parameter)};
  }

 private:
  [[nodiscard]] Index size() const { return states_.rows(); }
  [[nodiscard]] Index count() const { return evaluator_.parameters().size(); }

  const Matrix& at(const VectorView& state) {
    evaluator_.linearise(state);
    evaluator_.write_jacobian(both_.leftCols(size()));
    both_.rightCols(count()) = evaluator_.by_parameters();
    return both_;
  }

  model::FieldEvaluator& evaluator_;
  const Matrix& states_;
  Matrix both_;
};

Complex sum_of_products(const Function& a, const Function& b) {
  return a.cwiseProduct(b).sum();
}

/// Of the point that keeps a condition at zero, from its slopes and those of the period.
Gradients keeping(const Vector& condition, const Vector& period) {
  const Vector place = -condition / condition[0];
  return {place, period.size() > 0 ? Vector(period + period[0] * place) : period};
}

std::optional<Gradients> of_equilibrium(model::FieldEvaluator& evaluator, const Matrix& state,
                                        double frequency) {
  evaluator.choose_modes(state.col(0));
  if (!evaluator.linearise(state.col(0)) || evaluator.is_on_any_border()) return std::nullopt;
  const Eigen::MatrixXcd jacobian = evaluator.jacobian().cast<Complex>();
  // Inverse iteration, with a shift that rounding cannot undo.
  Eigen::MatrixXcd shifted = jacobian;
  shifted.diagonal().array() -= Complex(accumulated_rounding * evaluator.fastest_rate(), frequency);
  linalg::BasicDenseSolver<Complex> solver;
  if (!solver.factor(shifted)) return std::nullopt;
  Pseudorandom random;
  ComplexVector v = ComplexVector::NullaryExpr(state.rows(), [&] { return random.off_zero(); });
  ComplexVector y = v;
  for (int pass = 0; pass < 2; ++pass) {
    solver.solve(v);
    solver.solve_transposed(y);
  }
  y /= sum_of_products(y, v);
  FieldSlopes slopes(evaluator, state);
  if (frequency == 0) return keeping(slopes.by_parameters<1>({y})[0].real(), {});

  const auto [load, direct] = slopes.curvature(y, v);
  ComplexVector u = -load;
  if (!solver.factor(jacobian)) return std::nullopt;
  solver.solve_transposed(u);
  const ComplexVector exponent = direct + slopes.by_parameters<1>({u})[0];
  return keeping(exponent.real(), -2 * std::numbers::pi / square(frequency) * exponent.imag());
}

/// The transposed problem's solution for `load` whose products with the velocity add up to `sum`.
Function covector(Response& transposed, const Function& load, double sum) {
  const Function& velocity = transposed.velocity();
  return transposed.solve(1, load, {transposed.weighted(velocity), velocity, sum}).second;
}

/// Of the period's logarithm, for now.
Gradients of_report(Response& response, FieldSlopes& slopes) {
  response.transpose();
  const Function z = covector(response, 0 * response.velocity(), -1);
  return {{}, slopes.by_parameters<1>({z})[0].real()};
}

Gradients of_multiplier(Response& response, FieldSlopes& slopes, Complex multiplier) {
  const Function v = response.mode(multiplier);
  response.transpose();
  Function y = response.mode(multiplier);
  y /= sum_of_products(y, v);
  const auto [load, direct] = slopes.curvature(y, v);
  const double slowing = sum_of_products(y, response.times_jacobian(v)).real();
  const auto [through_cycle, period] =
      slopes.by_parameters<2>({covector(response, load.real().cast<Complex>(), -slowing),
                               covector(response, 0 * load, -1)});
  return keeping((direct + through_cycle).real(), period.real());
}

// Here v' = A v + sigma f is the branch's direction, and y.f = 0. So the place needs only y, and
// the period follows from how far along v the fold moves.
Gradients of_fold(Response& response, FieldSlopes& slopes) {
  const Function& velocity = response.velocity();
  const auto [taken, v] = response.mode(1, response.border_for(velocity));
  const double sigma = -taken.real();
  response.transpose();
  const Function y = response.mode(1, {response.weighted(velocity), velocity}).second;
  const auto [load, direct] = slopes.curvature(y, v, sigma);
  const double slowing = sum_of_products(y, response.times_jacobian(v)).real();
  const double share = sigma / (sum_of_products(load, v).real() + sigma * slowing);
  const auto [condition, through_cycle] =
      slopes.by_parameters<2>({y, covector(response, -share * load, share * slowing - 1)});
  return keeping(condition.real(), (through_cycle - share * direct).real());
}

std::optional<Gradients> of_cycle(model::FieldEvaluator& evaluator, const store::KnownPoint& known,
                                  Index stride, Index stages) {
  Response response(evaluator, known.cycle, stride, cycles::Tableau::radau(stages));
  if (!response.is_valid()) return std::nullopt;
  FieldSlopes slopes(evaluator, response.states());
  const SpecialPoint& point = known.point;
  linalg::Spectrum spectrum;
  for (const auto [growth, argument] : point.solution.multipliers)
    spectrum.exponents.emplace_back(growth, argument);
  Gradients found =
      point.type == PointType::report       ? of_report(response, slopes)
      : point.type == PointType::cycle_fold ? of_fold(response, slopes)
      : point.type == PointType::period_doubling
          ? of_multiplier(response, slopes, -1)
          : of_multiplier(response, slopes,
                          std::polar(1.0, cycles::critical_argument(point.type, spectrum)));
  found.period *= known.cycle.duration();
  return found;
}

/// `sizes` are those of the parameters, and `least` is a change that is too small to matter.
bool agree(const Vector& a, const Vector& b, const Vector& sizes, double least) {
  return a.size() == 0 || (a - b).cwiseProduct(sizes).norm() <=
                              order_agreement * (a.cwiseProduct(sizes).norm() + least);
}

}  // namespace

std::optional<Gradients> adjoint_gradients(const model::Fields& fields, const Vector& scales,
                                           const Vector& parameters, const Vector& state,
                                           const store::KnownPoint& known) {
  const PointType type = known.point.type;
  const bool is_steady = known.cycle.size() == 0;
  model::Chart chart;
  for (const double scale : scales) chart.push_back({scale});
  model::FieldEvaluator evaluator(fields.in(is_steady ? chart : known.cycle.chart()));
  evaluator.set_parameters(parameters);
  if (is_steady && (type == PointType::fold || type == PointType::hopf)) {
    const double period = known.point.solution.period.value_or(infinity);
    return of_equilibrium(evaluator, state.cwiseQuotient(scales), 2 * std::numbers::pi / period);
  }
  if (is_steady || !known.cycle.is_unbroken() ||
      scales.size() > cycles::NormalForm::largest_dimension ||
      !(type == PointType::report || type == PointType::cycle_fold ||
        cycles::has_criticality(type)))
    return std::nullopt;

  const Vector sizes = parameters.unaryExpr([](double value) { return value == 0 ? 1 : value; });
  for (const Index stride : sample_strides) {
    const auto rough = of_cycle(evaluator, known, stride, adjoint_stages - 1);
    auto found = rough ? of_cycle(evaluator, known, stride, adjoint_stages) : std::nullopt;
    if (!found) break;
    if (agree(found->place, rough->place, sizes, 0) &&
        agree(found->period, rough->period, sizes, order_agreement * known.cycle.duration()))
      return found;
  }
  return std::nullopt;
}

}  // namespace furca::analysis
