#include <algorithm>
#include <cmath>

#include "explore/search.hpp"
#include "explore/survey.hpp"

namespace furca::explore {

SearchBox::SearchBox(Run& run) {
  const model::Frame& frame = run.frame();
  const Index n = frame.dimension();
  const Vector initial = initial_state(frame);
  low_ = high_ = initial;
  const auto include = [&](const Vector& state) {
    // A branch or a trajectory that runs off to infinity says nothing of where to look.
    const Vector bound = 30 * frame.scales;
    low_ = low_.cwiseMin(state.cwiseMax(-bound));
    high_ = high_.cwiseMax(state.cwiseMin(bound));
  };
  if (std::ssize(frame.system().walls()) < 2 * std::ssize(run.definition().variables)) {
    if (n <= fully_searched_dimension) {
      const Wander path = wander(frame, low_, frame.ranges[0].low + frame.width() / 2, 300);
      include(path.low);
      include(path.high);
    }
    for (const Track& track : run.atlas().tracks()) {
      if (track.branch.kind != BranchKind::equilibrium) continue;
      for (const Vector& fingerprint : track.path.points())
        include(run.atlas().unknowns_of(fingerprint).tail(n));
    }
  }
  for (Index i = 0; i < n; ++i) {
    const Range domain = frame.system().variable(i).domain;
    const double margin = std::max(high_[i] - low_[i], frame.scales[i]);
    const bool stays_positive = frame.system().has_invariant_axis(i) && initial[i] > 0;
    low_[i] = std::isfinite(domain.low) ? domain.low
              : stays_positive          ? 0
                                        : std::min(low_[i], domain.high) - margin;
    high_[i] = std::isfinite(domain.high) ? domain.high : std::max(high_[i], low_[i]) + margin;
  }

  // The powers of the root of x^(n + 1) = x + 1 give the most even additive sequence.
  double root = 2;
  for (int pass = 0; pass < 30; ++pass) root = std::pow(1 + root, 1 / static_cast<double>(n + 1));
  strides_.resize(n);
  model::Scatter scatter;
  for (Index i = 0; i < n; ++i)
    strides_[i] = n <= 6 ? std::pow(root, -static_cast<double>(i + 1)) : scatter.next();
}

Vector SearchBox::shares(int number) const {
  return (0.5 + (number + 1) * strides_.array()).unaryExpr([](double x) {
    return x - std::floor(x);
  });
}

Vector SearchBox::inner_sample(int number) const {
  Vector share = shares(number);
  // Amounts that start at zero matter over many orders of magnitude.
  for (Index i = 0; i < share.size() && number % 3 == 2; ++i) {
    if (low_[i] == 0) share[i] = std::pow(1e-4, share[i]);
  }
  return low_ + share.cwiseProduct(high_ - low_);
}

Vector SearchBox::sample(int number) const {
  Vector state = inner_sample(number);
  if (number % 2 == 0) return state;
  // Each subset of the first few components in turn is put at zero, or else on the lower face.
  model::Scatter scatter(number);
  const auto subset = static_cast<unsigned>(number / 2 + 1);
  for (Index i = 0; i < state.size(); ++i) {
    const bool is_chosen =
        state.size() <= 5 ? ((subset >> static_cast<unsigned>(i)) & 1U) != 0 : scatter.next() < 0.5;
    if (is_chosen) state[i] = std::clamp(0.0, low_[i], high_[i]);
  }
  return state;
}

double SearchBox::excess(const Vector& state) const {
  return (low_ - state).cwiseMax(state - high_).cwiseQuotient(high_ - low_).maxCoeff();
}

SearchRecord SearchBox::record(const Run& run) const {
  const model::System& system = run.frame().system();
  SearchRecord record{.box_is_domain = true};
  Index component = 0;
  for (const model::Variable& variable : run.definition().variables) {
    const bool is_in_state =
        component < system.dimension() && system.variable(component).name == variable.name;
    record.box.push_back(is_in_state ? Range{low_[component], high_[component]} : Range{0, 0});
    record.box_is_domain =
        record.box_is_domain &&
        (!is_in_state || std::isfinite(variable.domain.high - variable.domain.low));
    component += is_in_state ? 1 : 0;
  }
  // A variable that a total determines ranges as far as the others let it.
  const std::vector<Range> free = record.box;
  for (const ConservedTotal& total : system.totals()) {
    Range span{total.value, total.value};
    std::size_t dependent = 0;
    for (std::size_t i = 0; i < free.size(); ++i) {
      if (total.weights[i] == 0) continue;
      if (free[i].low == free[i].high) dependent = i;
      span.low -= std::max(total.weights[i] * free[i].low, total.weights[i] * free[i].high);
      span.high -= std::min(total.weights[i] * free[i].low, total.weights[i] * free[i].high);
    }
    const Range domain = run.definition().variables[dependent].domain;
    record.box[dependent] = {std::max(span.low, domain.low), std::min(span.high, domain.high)};
  }
  return record;
}

std::vector<double> search_values(Run& run, int evenly_spread) {
  const Range range = run.frame().ranges[0];
  const double width = run.frame().width();
  // Just off the round values, at which models tend to be singular.
  const double inset = 1.37e-5 * width;
  std::vector<double> values = run.definition().varied().reports;
  values.resize(std::min<std::size_t>(values.size(), 12));
  values.push_back(run.definition().parameters[run.definition().varied().parameter].value);
  std::erase_if(values, [&](double value) { return !run.is_in_range(value); });
  for (double& value : values) value += value + inset < range.high ? inset : -inset;

  const auto add_unless_near = [&](double value, double distance) {
    const auto is_near = [&](double other) { return std::abs(other - value) < distance; };
    if (std::none_of(values.begin(), values.end(), is_near)) values.push_back(value);
  };
  for (int k = 0; k < evenly_spread; ++k) {
    const double share = evenly_spread == 1 ? 0.4871 : 0.0113 + 0.9761 * k / (evenly_spread - 1);
    add_unless_near(range.low + share * width, 0.2 * width / evenly_spread);
  }
  std::vector<double> edges{range.low, range.high};
  for (const Landmark& landmark : run.atlas().landmarks()) {
    const SpecialPoint& point = landmark.point;
    if (point.type != PointType::report && point.solution.min.empty())
      edges.push_back(point.solution.parameter);
  }
  std::sort(edges.begin(), edges.end());
  for (std::size_t k = 1; k < edges.size() && std::ssize(values) < 3 * evenly_spread; ++k) {
    const double gap = edges[k] - edges[k - 1];
    if (gap > 1e-6 * width) add_unless_near(edges[k - 1] + 0.4871 * gap, 0.45 * gap);
  }
  std::sort(values.begin(), values.end());
  return values;
}

}  // namespace furca::explore
