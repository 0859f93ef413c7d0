#include "expr/lookout.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "expr/comparisons.hpp"
#include "expr/operations.hpp"

namespace furca::expr {
namespace {

constexpr double last_places = 2 * std::numeric_limits<double>::epsilon();
/// What changes by less than so many times its noise does not change.
constexpr double flat_noises = 16;
/// A path may have up to so many times the rounding errors of one operation.
constexpr double path_roundings = 500;
/// A quartic fits if its fourth difference is below this share of what it changes by.
constexpr double fitting_share = 0.02;
/// The samples of a function show what it can do if that is no more than so many times their range.
constexpr double shown_range = 2;
/// Waves are resolved over this much of their argument, and a function of two changing operands
/// where its bounds are this close, as a share of its size.
constexpr double wave_reach = 1;
constexpr double narrow_share = 0.1;
/// Near the time 0, floating-point numbers alone would allow a thousand halvings.
constexpr int most_halvings = 80;

bool is_arithmetic(Op op) {
  return op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::negate;
}

}  // namespace

bool Lookout::Course::is_flat() const {
  return image.is_single() || (is_resolved && image.width() <= flat_noises * noise);
}

double Lookout::Course::fit() {
  const double a = values[1] - values[0];
  const double b = values[2] - values[0];
  const double c = values[3] - values[0];
  const double d = values[4] - values[0];
  const double fourth = std::abs(6 * b + d - 4 * (a + c));
  // A polynomial lies within the hull of its Bezier points, and is monotonic if they are.
  const Samples hull{0, (48 * a - 36 * b + 16 * c - 3 * d) / 12,
                     (120 * b + 13 * d - 64 * (a + c)) / 18,
                     (16 * a - 36 * b + 48 * c - 13 * d) / 12, d};
  is_monotonic = true;
  for (std::size_t k = 1; k < hull.size(); ++k)
    is_monotonic = is_monotonic && std::copysign(1.0, d) * (hull[k] - hull[k - 1]) >= fourth;
  const auto [low, high] = std::minmax_element(hull.begin(), hull.end());
  image = is_monotonic ? Image{std::min(values[0], values[4]), std::max(values[0], values[4])}
                       : Image{values[0] + *low - fourth, values[0] + *high + fourth};
  return fourth;
}

Lookout::Lookout(const Graph& graph, std::span<const NodeId> watched) : nodes_(1) {
  const std::vector<NodeId> order = graph.reachable(watched);
  const auto place_of = [&](NodeId id) {
    return static_cast<NodeId>(std::upper_bound(order.begin(), order.end(), id) - order.begin());
  };
  courses_.resize(order.size() + 1);
  for (const NodeId id : order) {
    const Node node = graph[id];
    if (node.op == Op::symbol) symbols_.push_back(nodes_.size());
    if (node.op == Op::constant) {
      courses_[nodes_.size()].values.fill(node.value);
      courses_[nodes_.size()].image = Image::of(node.value);
    }
    for (NodeId& operand : nodes_.emplace_back(node).operands) operand = place_of(operand);
  }
  for (const NodeId id : watched) watched_.push_back(static_cast<std::size_t>(place_of(id)));
}

void Lookout::resolve(const Node& node, Course& course) const {
  const Course& a = courses_[node.operands[0]];
  const Course& b = courses_[node.operands[1]];
  const Image possible = course.image;
  Course fitted = course;
  const double fourth = fitted.fit();
  const double blur = flat_noises * course.noise;
  if (!(fourth <= fitting_share * fitted.image.width() + blur) || !std::isfinite(fourth)) return;
  const bool has_bounds = node.op != Op::series && node.op != Op::special;
  const bool is_wave = !has_bounds || node.op == Op::sin || node.op == Op::cos;
  if (is_wave && a.image.width() > wave_reach) return;
  if (has_bounds && !is_arithmetic(node.op)) {
    const auto [low, high] = std::minmax_element(course.values.begin(), course.values.end());
    const bool is_narrow =
        !a.is_flat() && !b.is_flat() && possible.width() <= narrow_share * std::abs(possible.low);
    if (possible.has_gaps ||
        !(is_narrow || possible.width() <= shown_range * (*high - *low) + blur))
      return;
  }
  course = fitted;
  course.is_resolved = true;
}

void Lookout::follow(const Node& node, Course& course) const {
  const Course& a = courses_[node.operands[0]];
  const Course& b = courses_[node.operands[1]];
  const Course& c = courses_[node.operands[2]];
  const bool chooses = node.op == Op::select || node.op == Op::blend;
  if (chooses) {
    const Image side = image_of(node, {a.image, Image::of(1), Image::of(0)});
    if (side.is_single()) {
      course = side.low == 1 ? b : c;
      return;
    }
  }
  course = {.image = image_of(node, {a.image, b.image, c.image})};
  if (course.image.is_single()) {
    course.values.fill(course.image.is_empty() ? NAN : course.image.low);
    return;
  }
  with_operation<double>(node.op, node.value, [&](auto operation) {
    for (std::size_t k = 0; k < course.values.size(); ++k)
      course.values[k] = operation(a.values[k], b.values[k], c.values[k]);
    const double middle = course.values[2];
    const auto change = [&](double first, double second) {
      return std::fmax(0, std::abs(operation(first, second, c.values[2]) - middle));
    };
    course.noise = std::fmax(0, last_places * std::abs(middle)) +
                   change(a.values[2] + a.noise, b.values[2]) +
                   change(a.values[2], b.values[2] + b.noise);
  });
  course.is_resolved = course.is_monotonic = false;
  const bool are_resolved = a.is_resolved && b.is_resolved && c.is_resolved;
  if (are_resolved && a.is_flat() && (chooses || b.is_flat())) {
    // Shorter pieces would show no more: all that it does here is rounding.
    course.noise = std::max(course.noise, course.image.width() / flat_noises);
    course.is_resolved = true;
  } else if (are_resolved && !chooses && !is_comparison(node.op) && node.op != Op::floor) {
    resolve(node, course);
  }
  // It may be infinite, or have no value where it was sampled.
  if (!std::isfinite(course.noise) && !course.is_resolved) course.noise = 0;
}

bool Lookout::is_plain(double from, double to, const Path& path) {
  for (std::size_t k = 0; k < Samples{}.size(); ++k) {
    const double* const symbols = path(std::lerp(from, to, static_cast<double>(k) / 4));
    for (const std::size_t place : symbols_)
      courses_[place].values[k] = symbols[static_cast<std::size_t>(nodes_[place].value)];
  }
  for (const std::size_t place : symbols_) {
    Course& course = courses_[place];
    const double fourth = course.fit();
    // Nothing can be told of a path that has no value.
    if (!std::isfinite(fourth)) return true;
    // The times of the samples are rounded too.
    const double least =
        last_places * (std::abs(course.values[2]) + course.image.width() * to / (to - from));
    course.noise = course.image.is_single()          ? 0
                   : fourth < path_roundings * least ? std::max(least, fourth / flat_noises)
                                                     : least;
  }
  for (std::size_t k = 1; k < nodes_.size(); ++k) {
    if (nodes_[k].op != Op::constant && nodes_[k].op != Op::symbol) follow(nodes_[k], courses_[k]);
  }
  return std::ranges::all_of(watched_, [this](std::size_t place) {
    const Course& course = courses_[place];
    // A comparison takes NaN for a negative number.
    return course.image.high < 0 || (course.image.low > 0 && !course.image.has_gaps) ||
           course.is_flat() || (course.is_resolved && course.is_monotonic);
  });
}

bool Lookout::walk(double from, double to, const Path& path, const Visit& visit, int depth) {
  const double middle = std::midpoint(from, to);
  if (depth == most_halvings || to - from <= 2 * last_places * to || is_plain(from, to, path))
    return visit(from, to);
  return walk(from, middle, path, visit, depth + 1) && walk(middle, to, path, visit, depth + 1);
}

bool Lookout::walk(double from, double to, const Path& path, const Visit& visit) {
  return is_empty() ? visit(from, to) : walk(from, to, path, visit, 0);
}

std::vector<bool> Lookout::positives(const double* symbols) {
  const auto value = [this](auto place) -> double& { return courses_[place].values[0]; };
  for (std::size_t k = 1; k < nodes_.size(); ++k) {
    const auto& [op, operands, code] = nodes_[k];
    value(k) = op == Op::symbol
                   ? symbols[static_cast<std::size_t>(code)]
                   : compute(op, value(operands[0]), value(operands[1]), value(operands[2]), code);
  }
  std::vector<bool> result;
  for (const std::size_t place : watched_) result.push_back(value(place) > 0);
  return result;
}

std::optional<double> Lookout::next_change(double from, double to, const Path& path,
                                           int most_pieces) {
  const std::vector<bool> first = positives(path(from));
  const auto has_changed = [&](double time) { return positives(path(time)) != first; };
  std::optional<double> found;
  walk(from, to, path, [&](double start, double end) {
    if (has_changed(end)) {
      found = first_time(start, end, has_changed);
    } else if (--most_pieces == 0 && end < to) {
      found = end;
    }
    return !found;
  });
  return found;
}

}  // namespace furca::expr
