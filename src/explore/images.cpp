#include "explore/images.hpp"

#include "cycles/signature.hpp"
#include "explore/cycle_points.hpp"
#include "flow/images.hpp"
#include "flow/measures.hpp"
#include "model/sliding.hpp"

namespace furca::explore {
namespace {

using continuation::Signature;

/// That of a row at a bifurcation is kept with its point, which may be of half its period.
std::optional<flow::SampledOrbit> orbit_at_row(const store::KnownBranch& known, std::size_t row,
                                               std::span<const store::KnownPoint* const> points) {
  if (known.orbits[row]) return *known.orbits[row];
  const Solution& solution = known.branch.solutions[row];
  for (const store::KnownPoint* point : points) {
    const Solution& own = point->point.solution;
    if (solution.min == solution.max || point->cycle.size() == 0 ||
        own.parameter != solution.parameter || own.values != solution.values)
      continue;
    flow::SampledOrbit orbit = point->cycle;
    if (std::lround(solution.period.value_or(0) / orbit.duration()) == 2)
      orbit.append(point->cycle);
    return orbit;
  }
  return std::nullopt;
}

}  // namespace

Signature Imager::signature_of(const Signature& signature, const flow::SampledOrbit* orbit) const {
  Signature image = signature;
  if (orbit != nullptr && signature.kind() == Signature::Kind::cycle) {
    cycles::sign_cycle(scaled_, signature.parameters() * scaled_.width(),
                       flow::image_of(scaled_, symmetry_, *orbit), 0, image);
    image.parameters() = signature.parameters();
    image.error = signature.error;
    image.parameter_error = signature.parameter_error;
    return image;
  }
  image.centre() = symmetry_.of(Vector(signature.centre()));
  if (signature.kind() == Signature::Kind::equilibrium) {
    image.centre() = model::representative_of(scaled_, image.centre().cwiseProduct(scaled_.scales))
                         .cwiseQuotient(scaled_.scales);
    return image;
  }
  const Vector first = symmetry_.of(Vector(signature.shape(0)));
  const Vector second = symmetry_.of(Vector(signature.shape(1)));
  const bool is_box = signature.kind() == Signature::Kind::connection;
  image.shape(0) = is_box ? Vector(first.cwiseMin(second)) : first.cwiseAbs();
  if (is_box) image.shape(1) = first.cwiseMax(second);
  return image;
}

Values Imager::values_of(const Values& values, double parameter) const {
  model::FieldEvaluator evaluator(scaled_.fields->plain());
  evaluator.set_parameters(Vector::Constant(1, parameter));
  return evaluator.quantities(symmetry_.of(store::state_in(scaled_, values)));
}

void Imager::move_extremes(const Solution& from, Solution& to) const {
  const model::System& system = scaled_.system();
  const auto moved = [&](const Values& corner) {
    return symmetry_.of(
        system.state_of(Eigen::Map<const Vector>(corner.data(), std::ssize(corner))));
  };
  const Vector first = moved(from.min);
  const Vector second = moved(from.max);
  for (Index i = 0; i < first.size(); ++i) {
    const auto [origin, sign] = system.placement(i);
    const Index number = system.number_of(i);
    to.min[number] = origin + std::min(sign * first[i], sign * second[i]);
    to.max[number] = origin + std::max(sign * first[i], sign * second[i]);
  }
}

Solution Imager::solution_of(const Solution& solution, const flow::SampledOrbit* image,
                             Index rows) const {
  Solution result = solution;
  const Vector parameters = Vector::Constant(1, solution.parameter);
  if (image != nullptr) {
    cycles::Quantities quantities(scaled_.fields->in(image->chart()));
    result = describe_cycle(quantities, *image, {parameters}, 1, rows);
    result.stability = solution.stability;
    result.slides = solution.slides;
    result.period = solution.period;
    result.multipliers = solution.multipliers;
    result.criticality = solution.criticality;
    // In a linear chart, cubics blur an extreme that is close to 0.
    if (scaled_.system().angles().empty()) move_extremes(solution, result);
    return result;
  }
  result.values = values_of(solution.values, solution.parameter);
  for (Values& values : result.outline.values) values = values_of(values, solution.parameter);
  if (solution.min == solution.max) {
    if (!solution.min.empty()) result.min = result.max = result.values;
    result.measures = flow::measures_at(scaled_.system(), store::state_in(scaled_, result.values),
                                        parameters, solution.period);
    return result;
  }
  result.min.assign(result.min.size(), not_a_number);
  result.max = result.min;
  result.measures.assign(result.measures.size(), not_a_number);
  move_extremes(solution, result);
  return result;
}

store::KnownBranch Imager::branch_of(const store::KnownBranch& known,
                                     std::span<const store::KnownPoint* const> points,
                                     bool is_hidden) const {
  store::KnownBranch image{.branch = {known.branch.id,
                                      known.branch.kind,
                                      {},
                                      known.branch.first_end,
                                      known.branch.last_end},
                           .doublings = known.doublings,
                           .is_intricate = known.is_intricate,
                           .is_hidden = is_hidden};
  image.branch.copy_of = known.branch.id;
  image.branch.pattern = known.branch.pattern;
  const auto& signatures = known.interpolant.points();
  for (std::size_t row = 0; row < signatures.size(); ++row) {
    const Solution& own = known.branch.solutions[row];
    const auto orbit =
        known.branch.kind == BranchKind::cycle ? orbit_at_row(known, row, points) : std::nullopt;
    Signature signature = signature_of(signatures[row], orbit ? &*orbit : nullptr);
    if (!orbit && known.branch.kind == BranchKind::cycle && signature.spread() > 0) {
      // Its areas are taken to be those of a neighbour.
      const std::size_t beside =
          row > 0 ? row - 1 : std::min<std::size_t>(1, signatures.size() - 1);
      const Signature neighbour =
          row > 0 ? image.interpolant.points().back()
                  : signature_of(signatures[beside], known.orbits[beside].get());
      signature.shape(1) = neighbour.shape(1);
    }
    if (!orbit || is_hidden) {
      image.add(solution_of(own, nullptr, 0), signature);
    } else {
      const flow::SampledOrbit moved = flow::image_of(scaled_, symmetry_, *orbit);
      image.add(solution_of(own, &moved, own.outline.times.empty() ? 0 : outline_rows(settings_)),
                signature);
    }
  }
  return image;
}

store::KnownPoint Imager::point_of(const store::KnownPoint& known, bool is_hidden) const {
  const SpecialPoint& own = known.point;
  const bool has_orbit = known.cycle.size() > 0;
  store::KnownPoint image{
      own,
      signature_of(known.signature, has_orbit && own.saddles.empty() ? &known.cycle : nullptr),
      {},
      {},
      is_hidden};
  SpecialPoint& point = image.point;
  if (has_orbit) image.cycle = flow::image_of(scaled_, symmetry_, known.cycle);
  if (!is_hidden && has_orbit && own.saddles.empty() && !own.solution.min.empty()) {
    point.solution = solution_of(own.solution, &image.cycle, cycle_rows);
    point.orbit = point.solution.outline;
    if (own.solution.outline.times.empty()) point.solution.outline = {};
    return image;
  }
  point.solution = solution_of(own.solution, nullptr, 0);
  if (is_hidden) point.orbit = {};
  Solution& solution = point.solution;
  for (Values& values : point.orbit.values) {
    values = values_of(values, solution.parameter);
    for (std::size_t k = 0; k < solution.min.size(); ++k) {
      solution.min[k] = std::fmin(solution.min[k], values[k]);
      solution.max[k] = std::fmax(solution.max[k], values[k]);
    }
  }
  for (Saddle& saddle : point.saddles) {
    saddle.state = values_of(saddle.state, solution.parameter);
    saddle.state.resize(own.saddles.front().state.size());
  }
  return image;
}

}  // namespace furca::explore
