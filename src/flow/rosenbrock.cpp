#include "flow/rosenbrock.hpp"

#include <array>

namespace furca::flow {
namespace {

// Stage i solves (1 / (gamma h) - J) k_i = f(y + sum a_ij k_j) + sum c_ij k_j / h. The step ends at
// the last stage's argument plus k_6, which is also the error estimate.
namespace rodas {
using Row = std::array<double, 5>;
constexpr double gamma = 0.25;
constexpr std::array<Row, 6> a{
    {{},
     {1.544},
     {0.9466785280815826, 0.2557011698983284},
     {3.314825187068521, 2.896124015972201, 0.9986419139977817},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1}}};
constexpr std::array<Row, 6> c{
    {{},
     {-5.6688},
     {-2.430093356833875, -0.2063599157091915},
     {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
     {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
     {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
      -6.058818238834054}}};
// The interpolant is the chord plus t (1 - t) (d . k + t e . k).
constexpr Row d{10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
                1.025137723295662};
constexpr Row e{-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386,
                -6.594389125716872};
}  // namespace rodas

}  // namespace

Rosenbrock::Rosenbrock(const model::Field& field)
    : dimension_(field.dimension()),
      rates_(field, field.rates()),
      linearisation_(field, field.linearisation()),
      factors_(field.sparsity()),
      stages_(stage_count * dimension_) {
  for (Index k = 0; k < std::ssize(field.pattern()); ++k)
    entries_.push_back(linearisation_.output(2 * dimension_ + k));
}

double Rosenbrock::cost(const model::Field& field) {
  const Index stage = field.rates().size() + stage_count * field.dimension();
  return linalg::PackLu::cost(field.sparsity()) +
         static_cast<double>(field.linearisation().size() + stage_count * stage);
}

void Rosenbrock::set_lane(Index lane, double parameter, const Vector& lower_bounds) {
  rates_.set_lane(lane, parameter, lower_bounds);
  linearisation_.set_lane(lane, parameter, lower_bounds);
}

void Rosenbrock::begin(const LaneStep& step) {
  for (Index i = 0; i < dimension_; ++i) linearisation_.set_coordinate(i, step.start[i]);
  linearisation_.evaluate();
}

Pack Rosenbrock::largest_entry() const {
  Pack largest{};
  for (const Pack* entry : entries_)
    largest = larger(magnitude(*entry) < infinity ? magnitude(*entry) : Pack{}, largest);
  return largest;
}

Pack Rosenbrock::fastest_rate(const LaneStep& step) const {
  Pack rate = largest_entry();
  for (Index i = 0; i < dimension_; ++i)
    rate = larger(magnitude(*linearisation_.output(i)) / (1 + magnitude(step.start[i])), rate);
  return rate;
}

void Rosenbrock::finish(LaneStep& step) {
  const Index n = dimension_;
  const Pack inverse = 1 / step.length;
  factors_.factor(inverse / rodas::gamma, entries_.data());
  for (Index i = 0; i < n; ++i) stages_[i] = *linearisation_.output(i);
  factors_.solve(stages_.data());
#pragma GCC unroll 6
  for (int s = 1; s < stage_count; ++s) {
    Pack* const stage = &stages_[s * n];
    for (Index i = 0; i < n; ++i) {
      Pack argument = step.start[i];
      Pack memory{};
#pragma GCC unroll 6
      for (int j = 0; j < s; ++j) {
        argument += rodas::a[s][j] * stages_[j * n + i];
        memory += rodas::c[s][j] * stages_[j * n + i];
      }
      rates_.set_coordinate(i, argument);
      if (s == stage_count - 1) step.end[i] = argument;
      stage[i] = memory * inverse;
    }
    rates_.evaluate();
    for (Index i = 0; i < n; ++i) stage[i] += *rates_.output(i);
    factors_.solve(stage);
  }
  for (Index i = 0; i < n; ++i) {
    step.errors[i] = stages_[(stage_count - 1) * n + i];
    step.end[i] = rates_.bounded(i, step.end[i] + step.errors[i]);
    // From the interpolant, since a stiff field would magnify the state's error.
    Pack change = step.end[i] - step.start[i];
    for (std::size_t j = 0; j < rodas::d.size(); ++j)
      change -= (rodas::d[j] + rodas::e[j]) * stages_[j * n + i];
    step.slopes[i] = change;
  }
  step.stiffness = magnitude(step.length) * largest_entry();
}

}  // namespace furca::flow
