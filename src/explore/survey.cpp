#include "explore/survey.hpp"

#include <algorithm>
#include <cmath>

#include "equilibria/root_finder.hpp"
#include "flow/integrator.hpp"
#include "model/scatter.hpp"

namespace furca::explore {
namespace {

// A domain is taken as the scale unless it is this much wider than what happens in it.
constexpr double roomy_domain = 12;
constexpr Index largest_probed_dimension = 40;

double width_of(const model::Variable& variable) {
  return variable.domain.high - variable.domain.low;
}

/// Scales from what the model says outright; 0 where it says nothing.
Vector stated_scales(const model::System& system) {
  Vector scales(system.dimension());
  for (Index i = 0; i < scales.size(); ++i) {
    const model::Variable& variable = system.variable(i);
    scales[i] = std::isfinite(width_of(variable)) ? width_of(variable)
                                                  : std::abs(variable.initial.value_or(0));
  }
  return scales;
}

/// Guess number `k`, as [parameter, state]. It sets the scales that are not `stated` to match.
Vector choose_guess(model::Frame& frame, const Vector& stated, double parameter, int k,
                    model::Scatter& scatter) {
  const Index n = frame.dimension();
  const double size = k < 6 ? 1 : std::pow(10.0, scatter.between(-10, 10));
  for (Index i = 0; i < n; ++i) {
    frame.scales[i] = stated[i] > 0         ? stated[i]
                      : k < 6 || k % 2 == 0 ? size
                                            : std::pow(10.0, scatter.between(-8, 8));
  }
  Vector guess(n + 1);
  guess << (k == 0 ? parameter : frame.ranges[0].low + frame.width() * (0.07 + 0.43 * (k % 3))),
      initial_state(frame);
  for (Index i = 0; i < n && k >= 3; ++i) {
    const auto [low, high] = frame.system().variable(i).domain;
    guess[i + 1] = std::isfinite(high - low) ? scatter.between(low, high)
                                             : guess[i + 1] + frame.scales[i] * scatter.next();
  }
  return guess;
}

/// A few equilibria, as [parameter, state]. Where a scale is unknown, guesses of every size are
/// tried.
std::vector<Vector> sample_equilibria(model::Frame frame, double parameter) {
  const Index n = frame.dimension();
  const Vector stated = frame.scales;
  const bool is_blind = (stated.array() == 0).any();
  const int tries = n > largest_probed_dimension ? 1 : is_blind ? 45 : 6;
  model::Scatter scatter;
  equilibria::RootFinder finder(frame);
  std::vector<Vector> found;
  for (int k = 0; k < tries && found.size() < 12; ++k) {
    const Vector guess = choose_guess(frame, stated, parameter, k, scatter);
    auto root = finder.damped(guess, is_blind ? 120 : 30);
    const auto again = root ? finder.damped(*root, 3) : std::nullopt;
    if (!root || !again || frame.clearance(root->tail(n)) < -1e-9) continue;
    // A component that further steps still change is a zero that Newton's method is closing in on.
    for (Index i = 1; i <= n; ++i) {
      if (std::abs((*again)[i] - (*root)[i]) > 1e-3 * std::abs((*root)[i])) (*root)[i] = 0;
    }
    const auto is_same = [&](const Vector& other) {
      return ((other - *root).array().abs() <= 1e-6 * root->array().abs()).all();
    };
    if (std::none_of(found.begin(), found.end(), is_same)) found.push_back(*root);
  }
  // Those with the fewest zeros say the most.
  std::stable_sort(found.begin(), found.end(), [](const Vector& a, const Vector& b) {
    return (a.array() == 0).count() < (b.array() == 0).count();
  });
  return found;
}

/// How far one component can move from an equilibrium before the Jacobian changes by a good part
/// of itself, in a sense that does not depend on units. 0 if it never does.
double linear_reach(model::Probe& probe, const Vector& state, Index component,
                    const Matrix& jacobian, double rate) {
  const auto has_changed = [&](double distance) {
    Vector moved = state;
    moved[component] += distance;
    probe.choose_modes(moved);
    if (!probe.linearise(moved)) return true;
    const double* entry = probe.entries().data();
    Matrix change = Matrix::Zero(jacobian.rows(), jacobian.cols());
    for (const auto& [a, b] : probe.field().pattern())
      change(a, b) = std::abs(*entry++ - jacobian(a, b));
    return std::any_of(
        probe.field().pattern().begin(), probe.field().pattern().end(), [&](const auto& place) {
          const auto [a, b] = place;
          const double own = a == b ? jacobian.row(a).cwiseAbs().dot(jacobian.col(a).cwiseAbs())
                                    : std::abs(jacobian(a, a) * jacobian(b, b)) +
                                          std::abs(jacobian(a, b) * jacobian(b, a));
          if (jacobian(a, b) != 0 && change(a, b) > 0.7 * std::abs(jacobian(a, b))) return true;
          return change(a, b) * (std::abs(jacobian(b, a)) + change(b, a)) >
                 std::max(own, 1e-4 * rate * rate);
        });
  };
  int low = -60;
  int high = 60;
  if (!has_changed(std::ldexp(1.0, high)) || has_changed(std::ldexp(1.0, low))) return 0;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    (has_changed(std::ldexp(1.0, middle)) ? high : low) = middle;
  }
  return std::ldexp(1.0, high);
}

/// Raises the `doubtful` scales to the reach of the linearisation at `root`; or, for a component
/// in which the field is linear, to the size that the others drive it to.
void raise_scales(const model::Fields& fields, const Vector& root,
                  const std::vector<Index>& doubtful, Vector& scales) {
  const Vector state = root.tail(scales.size());
  model::Probe probe(fields.plain());
  probe.set_parameters(root.head(1));
  probe.choose_modes(state);
  if (!probe.linearise(state)) return;
  const Matrix jacobian = probe.jacobian();
  const double rate = probe.fastest_rate();
  if (rate == 0) return;
  std::vector<Index> linear;
  for (const Index i : doubtful) {
    const double reach = linear_reach(probe, state, i, jacobian, rate);
    const double width = width_of(fields.system().variable(i));
    if (reach == 0 && std::abs(state[i]) < 1e-6 * width && std::isfinite(width)) scales[i] = width;
    if (reach == 0) linear.push_back(i);
    // Where an equilibrium has a size, a far reach only says that the field is nearly linear.
    scales[i] = std::max(scales[i], std::abs(state[i]) > 1e-3 * reach
                                        ? std::min(2 * reach, 10 * std::abs(state[i]))
                                        : 2 * reach);
  }
  for (std::size_t pass = 0; pass < std::min<std::size_t>(linear.size(), 3); ++pass) {
    for (const Index i : linear) {
      double driven = 0;
      for (Index j = 0; j < scales.size(); ++j) {
        const double own_rate = std::max(std::abs(jacobian(i, i)),
                                         std::sqrt(std::abs(jacobian(i, j) * jacobian(j, i))));
        if (j != i)
          driven = std::max(driven,
                            std::abs(jacobian(i, j)) * scales[j] / std::max(own_rate, 0.1 * rate));
      }
      // A size that is known stays, or a loop of such components would inflate itself.
      if (scales[i] < 0.02 * driven && state[i] * state[i] < square(1e-3 * driven))
        scales[i] = driven;
    }
  }
}

}  // namespace

Vector initial_state(const model::Frame& frame) {
  Vector state(frame.dimension());
  for (Index i = 0; i < state.size(); ++i) {
    const model::Variable& variable = frame.system().variable(i);
    const auto [low, high] = variable.domain;
    const double half = frame.scales[i] / 2;
    const double inside = std::isfinite(high - low) ? (low + high) / 2
                          : std::isfinite(low)      ? low + half
                          : std::isfinite(high)     ? high - half
                                                    : half;
    state[i] = variable.initial.value_or(inside);
  }
  return state;
}

Wander wander(const model::Frame& frame, const Vector& state, double parameter, int steps) {
  const model::Chart chart = model::linear_chart(frame.scales);
  flow::Integrator integrator(frame.fields->in(chart), {.tolerance = 1e-6});
  integrator.start(coordinates_of(chart, state), Vector::Constant(1, parameter));
  Wander result{state, state, state, Vector::Zero(state.size())};
  int averaged = 0;
  for (int count = 0; count < steps && integrator.step() == flow::Integrator::Status::running;
       ++count) {
    if (integrator.coordinates().lpNorm<Eigen::Infinity>() > 1e6) break;
    result.last = state_at(chart, integrator.coordinates());
    result.low = result.low.cwiseMin(result.last);
    result.high = result.high.cwiseMax(result.last);
    if (2 * count >= steps) result.mean += (result.last - result.mean) / ++averaged;
  }
  if (averaged == 0) result.mean = result.last;
  return result;
}

Vector choose_scales(const model::Fields& fields, Range range, double parameter) {
  const model::System& system = fields.system();
  const Index n = system.dimension();
  const std::vector<Vector> roots =
      sample_equilibria({&fields, stated_scales(system), {range}}, parameter);

  Vector scales(n);
  std::vector<Index> doubtful;
  for (Index i = 0; i < n; ++i) {
    // One far equilibrium must not set the scale for all the others.
    std::vector<double> sizes;
    for (const Vector& root : roots) {
      if (root[i + 1] != 0) sizes.push_back(std::abs(root[i + 1]));
    }
    std::sort(sizes.begin(), sizes.end());
    std::erase_if(sizes, [largest = sizes.empty() ? 0 : sizes.back()](double size) {
      return size < 1e-14 * largest;
    });
    const double typical = sizes.empty() ? 0 : sizes[(3 * sizes.size()) / 4];
    scales[i] = 3 * std::max(typical, std::abs(system.variable(i).initial.value_or(0)));
    if (roomy_domain * scales[i] < width_of(system.variable(i))) doubtful.push_back(i);
  }
  for (std::size_t k = 0; k < std::min<std::size_t>(roots.size(), 3) && !doubtful.empty() &&
                          n <= largest_probed_dimension;
       ++k) {
    raise_scales(fields, roots[k], doubtful, scales);
  }
  for (Index i = 0; i < n; ++i) {
    const double width = width_of(system.variable(i));
    const bool is_known =
        scales[i] > (std::isfinite(width) ? 1e-12 * width : 0) && std::isfinite(scales[i]);
    double scale = is_known ? scales[i] : std::isfinite(width) ? width : 1;
    if (std::isfinite(width)) scale = std::min(width, (roots.empty() ? width : 2 * scale));
    scales[i] = std::exp2(std::round(std::log2(scale)));
  }
  return scales;
}

}  // namespace furca::explore
