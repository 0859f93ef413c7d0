#include "analysis/grid_diagram.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

#include "analysis/waves.hpp"
#include "model/gauss_grid.hpp"

namespace furca::analysis {
namespace {

// Points of two grids that are further apart than this share are not the same.
constexpr double farthest_counterpart = 0.1;
// So many nodes resolve one mode.
constexpr std::size_t nodes_per_mode = 3;

std::size_t column_of(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) - names.begin();
}

/// The share of a profile's size that its last Chebyshev coefficients have, at most.
class Roughness {
 public:
  Roughness(const Diagram& diagram, const std::vector<std::string>& names,
            const model::Space& space, int degree)
      : grid_(degree) {
    for (const std::string& profile : space.profiles) {
      std::vector<std::size_t>& columns = columns_.emplace_back();
      for (int node = 0; node <= degree; ++node)
        columns.push_back(column_of(names, model::name_at_node(profile, node)));
    }
    for (const Branch& branch : diagram.branches) {
      for (const Solution& solution : branch.solutions) {
        for (const auto& columns : columns_)
          largest_ = std::fmax(largest_, part_of(solution, columns).lpNorm<Eigen::Infinity>());
      }
    }
  }

  [[nodiscard]] double of(const Solution& solution) const {
    double share = 0;
    for (const auto& columns : columns_) {
      const Vector values = part_of(solution, columns);
      // A profile that is 0 may hold the rounding errors of the others.
      const double size = values.lpNorm<Eigen::Infinity>() + std::sqrt(epsilon) * largest_;
      share = std::fmax(share, grid_.tail_of(values) / size);
    }
    return share;
  }

 private:
  static Vector part_of(const Solution& solution, const std::vector<std::size_t>& columns) {
    return Vector::NullaryExpr(std::ssize(columns),
                               [&](Index j) { return solution.values[columns[j]]; });
  }

  model::GaussGrid grid_;
  std::vector<std::vector<std::size_t>> columns_;
  double largest_ = 0;
};

/// Replaces the columns of a grid with those that are shown.
class Showing {
 public:
  Showing(const std::vector<std::string>& names, const model::Space& space, std::size_t modes)
      : columns_(model::shown_columns(space, names)), modes_(modes) {}

  void operator()(Values& values) const {
    if (values.empty()) return;
    Values shown;
    shown.reserve(columns_.size());
    for (const std::size_t column : columns_)
      shown.push_back(column < values.size() ? values[column] : not_a_number);
    values = std::move(shown);
  }

  void operator()(Solution& solution) const {
    for (Values* values : {&solution.values, &solution.min, &solution.max}) (*this)(*values);
    for (Values& values : solution.outline.values) (*this)(values);
    // The later ones are the grid's own.
    keep_leading(solution.eigenvalues,
                 [](Complex one) { return one.real() >= 0 || one.imag() < 0; });
    keep_leading(solution.multipliers,
                 [](const Multiplier& one) { return one.log_modulus >= 0 || one.argument < 0; });
  }

 private:
  template <class Mode, class Predicate>
  void keep_leading(std::vector<Mode>& modes, Predicate must_stay) const {
    std::size_t count = std::min(modes.size(), modes_);
    while (count < modes.size() && must_stay(modes[count])) ++count;
    modes.resize(count);
  }

  std::vector<std::size_t> columns_;
  std::size_t modes_;
};

/// For each shown variable, the hull of the sides of its profile.
std::vector<Range> shown_box(const Diagram& diagram, const std::vector<Range>& box,
                             const std::vector<std::string>& shown) {
  const auto stem_of = [](const std::string& name) { return name.substr(0, name.find('[')); };
  std::vector sides(shown.size(), Range{infinity, -infinity});
  for (std::size_t k = 0; k < shown.size(); ++k) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (stem_of(diagram.variables[i]) != stem_of(shown[k])) continue;
      sides[k] = {std::min(sides[k].low, box[i].low), std::max(sides[k].high, box[i].high)};
    }
  }
  return sides;
}

void show_points(const Showing& show, std::size_t variables, std::vector<SpecialPoint>& points) {
  for (SpecialPoint& point : points) {
    show(point.solution);
    for (Values& values : point.orbit.values) show(values);
    for (Saddle& saddle : point.saddles) {
      // Only the first has its observables.
      saddle.state = &saddle == point.saddles.data() ? point.solution.values : Values();
      saddle.state.resize(variables, not_a_number);
    }
  }
}

void show_columns(const model::Space& space, const std::vector<std::string>& names,
                  Diagram& diagram) {
  const Showing show(names, space, diagram.variables.size() / nodes_per_mode);
  const std::vector<std::string> shown = model::shown_variables(space);
  const auto is_hidden = [&](const std::string& name) {
    return column_of(shown, name) == shown.size();
  };
  for (Branch& branch : diagram.branches) std::ranges::for_each(branch.solutions, show);
  show_points(show, shown.size(), diagram.points);
  for (IrregularAttractor& one : diagram.irregular) {
    for (Values* values : {&one.values, &one.min, &one.max}) show(*values);
  }
  for (Regime& regime : diagram.regimes) {
    for (Attractor& attractor : regime.attractors) std::erase_if(attractor.zeros, is_hidden);
  }
  for (Region& region : diagram.regions) {
    std::ranges::for_each(region.solutions, show);
    for (Attractor& attractor : region.attractors) std::erase_if(attractor.zeros, is_hidden);
  }
  if (diagram.search) diagram.search->box = shown_box(diagram, diagram.search->box, shown);
  std::erase_if(diagram.nonnegative, is_hidden);
  if (!std::exchange(diagram.conserved, {}).empty()) {
    diagram.notes.emplace_back("a total over space is conserved, and has its value in `initial`");
    diagram.doubts.push_back({.level = DoubtLevel::note, .message = diagram.notes.back()});
  }
  diagram.variables = shown;
  diagram.observables = model::shown_observables(space);
}

/// Of the variables, each as a share of the size of its profile.
double change_between(const Diagram& diagram, const Values& a, const Values& b) {
  if (a.empty()) return 0;
  const double largest =
      Eigen::Map<const Vector>(a.data(), std::ssize(diagram.variables)).lpNorm<Eigen::Infinity>();
  double change = 0;
  for (std::size_t first = 0; first < diagram.variables.size();) {
    const std::size_t count = diagram.variables[first].ends_with(']') ? model::shown_parts + 1 : 1;
    const Eigen::Map<const Vector> own(&a[first], static_cast<Index>(count));
    const Eigen::Map<const Vector> other(&b[first], static_cast<Index>(count));
    // A profile that is about to leave 0 has no size of its own.
    const double size = std::max(
        {own.lpNorm<Eigen::Infinity>(), other.lpNorm<Eigen::Infinity>(), drawn_accuracy * largest});
    if (size > std::sqrt(epsilon))
      change = std::fmax(change, (own - other).lpNorm<Eigen::Infinity>() / size);
    first += count;
  }
  return change;
}

/// Without the period.
Counterpart distance_between(const Diagram& diagram, const Solution& a, const Solution& b) {
  Counterpart found{nullptr,
                    std::abs(a.parameter - b.parameter) / (diagram.range.high - diagram.range.low)};
  if (diagram.second) {
    const double way = a.second_parameter.value_or(0) - b.second_parameter.value_or(0);
    found.shift = std::max(
        found.shift, std::abs(way) / (diagram.second->range.high - diagram.second->range.low));
  }
  found.change = a.min.size() != b.min.size() ? infinity
                 : a.min.empty()              ? change_between(diagram, a.values, b.values)
                                              : std::max(change_between(diagram, a.min, b.min),
                                                         change_between(diagram, a.max, b.max));
  return found;
}

/// Infinitely far unless they are of one sort.
Counterpart distance_between(const Diagram& diagram, const SpecialPoint& own,
                             const SpecialPoint& other) {
  const Solution& a = own.solution;
  const Solution& b = other.solution;
  if (own.type != other.type || own.condition != other.condition || a.stability != b.stability)
    return {&other, infinity};
  Counterpart found = distance_between(diagram, a, b);
  found.point = &other;
  if (a.period && b.period)
    found.change = std::max(found.change, std::abs(*a.period / *b.period - 1));
  return found;
}

double larger_part(const Counterpart& found) {
  return std::max(found.shift, found.change);
}

/// That of their ends, and a little of that in between, which tells mirror images apart.
double distance_between(const Diagram& diagram, const Branch& own, const Branch& other) {
  if (own.kind != other.kind || own.curve_of != other.curve_of || own.condition != other.condition)
    return infinity;
  const auto apart = [&](const Solution& a, const Solution& b) {
    return larger_part(distance_between(diagram, a, b));
  };
  const auto& a = own.solutions;
  const auto& b = other.solutions;
  const double ends = std::min(std::max(apart(a.front(), b.front()), apart(a.back(), b.back())),
                               std::max(apart(a.front(), b.back()), apart(a.back(), b.front())));
  double middle = 1;
  for (std::size_t k = 0; k < b.size() && ends < farthest_counterpart; ++k)
    middle = std::min(middle, apart(a[a.size() / 2], b[k]));
  return ends + farthest_counterpart * middle;
}

/// For each of `own`, the number of one of `other`. The nearest pairs are made first.
template <class Distance>
std::vector<std::optional<std::size_t>> pair_off(std::size_t own, std::size_t other,
                                                 Distance distance) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t k = 0; k < own * other; ++k) {
    if (const double way = distance(k / other, k % other); way < farthest_counterpart)
      pairs.emplace_back(way, k / other, k % other);
  }
  std::ranges::sort(pairs);
  std::vector<std::optional<std::size_t>> found(own);
  std::vector<bool> is_taken(other);
  for (const auto& [way, k, number] : pairs) {
    if (found[k] || is_taken[number]) continue;
    found[k] = number;
    is_taken[number] = true;
  }
  return found;
}

}  // namespace

GridDiagram::GridDiagram(Diagram computed, const model::Space& space, int grid_degree)
    : diagram(std::move(computed)), degree(grid_degree) {
  std::vector<std::string> names = diagram.variables;
  names.insert(names.end(), diagram.observables.begin(), diagram.observables.end());
  const Roughness roughness(diagram, names, space, degree);
  const auto look_at_waves =
      [&, first = column_of(names, model::name_of_wave_term(0))](const Solution& solution) {
        const std::size_t profiles = space.profiles.size();
        const double wavenumber = largest_unstable_wavenumber(
            std::span(solution.values).subspan(first, 2 * profiles * profiles * model::wave_places),
            static_cast<Index>(profiles), std::numbers::pi * degree / 2);
        if (wavenumber == 0) return;
        half_waves = std::max(half_waves, wavenumber / std::numbers::pi);
        short_waves = {std::min(short_waves.low, solution.parameter),
                       std::max(short_waves.high, solution.parameter)};
      };
  for (const Branch& branch : diagram.branches) {
    RoughStretch stretch{branch.id, {infinity, -infinity}};
    for (const Solution& solution : branch.solutions) {
      const double share = roughness.of(solution);
      if (!(share > drawn_accuracy)) {
        if (branch.kind == BranchKind::equilibrium) look_at_waves(solution);
        continue;
      }
      stretch.where = {std::min(stretch.where.low, solution.parameter),
                       std::max(stretch.where.high, solution.parameter)};
      stretch.is_of_cycles = branch.kind != BranchKind::equilibrium;
      stretch.roughness = std::max(stretch.roughness, share);
      stretch.attracts = stretch.attracts || solution.stability == Stability::stable;
    }
    if (stretch.where.low <= stretch.where.high) rough.push_back(stretch);
  }
  show_columns(space, names, diagram);
}

std::ptrdiff_t GridDiagram::most_unstable() const {
  std::ptrdiff_t most = 0;
  for (const Branch& branch : diagram.branches) {
    for (const Solution& solution : branch.solutions) {
      if (solution.stability != Stability::unstable) continue;
      most = std::max(most, std::ranges::count_if(solution.eigenvalues,
                                                  [](Complex one) { return one.real() > 0; }));
    }
  }
  return most;
}

std::vector<std::optional<Counterpart>> counterparts(const Diagram& own, const Diagram& other) {
  const auto distance = [&](std::size_t k, std::size_t number) {
    return larger_part(distance_between(own, own.points[k], other.points[number]));
  };
  const auto numbers = pair_off(own.points.size(), other.points.size(), distance);
  std::vector<std::optional<Counterpart>> found(numbers.size());
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (const auto number = numbers[k])
      found[k] = distance_between(own, own.points[k], other.points[*number]);
  }
  return found;
}

std::vector<const Branch*> branch_counterparts(const Diagram& own, const Diagram& other) {
  const auto distance = [&](std::size_t k, std::size_t number) {
    return distance_between(own, own.branches[k], other.branches[number]);
  };
  std::vector<const Branch*> found;
  for (const auto& number : pair_off(own.branches.size(), other.branches.size(), distance))
    found.push_back(number ? &other.branches[*number] : nullptr);
  return found;
}

}  // namespace furca::analysis
