#include "cycles/switching.hpp"

#include <algorithm>
#include <numeric>

#include "equilibria/isotropy.hpp"
#include "linalg/dense.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"

namespace furca::cycles {
namespace {

using equilibria::CriticalSpace;
using model::Symmetry;

/// The symmetries of an orbit, as they act on its modes at evenly spaced times.
class OrbitGroup {
 public:
  OrbitGroup(const model::ScaledSystem& scaled, const flow::SampledOrbit& orbit, double error,
             double multiplier) {
    const flow::SampledOrbit unitless = orbit.in(scaled.chart());
    const Vector start = unitless.points().col(0);
    // Each with the fraction of the period by which it shifts the orbit.
    std::vector<std::tuple<const Symmetry*, Index, Index>> own;
    for (const Symmetry& symmetry : scaled.symmetry->elements()) {
      const int order = orbit.is_unbroken() ? model::order_of(symmetry) : 1;
      for (int k = 0; k < order; ++k) {
        Vector miss =
            symmetry.of(start) - (k == 0 ? start : unitless.at(orbit.duration() * k / order));
        scaled.remove_turns(miss);
        if (!(miss.lpNorm<Eigen::Infinity>() < error)) continue;
        own.emplace_back(&symmetry, k, order);
        reflects_.push_back(model::is_reflection(scaled, symmetry));
        times_ = std::lcm(times_, order / std::gcd(k, order));
        if (k == 0) pointwise_.push_back(&symmetry);
        break;
      }
    }
    const Index n = scaled.dimension();
    for (const auto& [symmetry, k, order] : own) {
      Symmetry& action = actions_.emplace_back();
      for (Index time = 0; time < times_; ++time) {
        const Index later = time + k * times_ / order;
        for (Index i = 0; i < n; ++i) {
          action.places.push_back(later % times_ * n + symmetry->places[i]);
          action.signs.push_back(symmetry->signs[i] * (later >= times_ && multiplier < 0 ? -1 : 1));
        }
      }
    }
    period_ = orbit.duration();
    velocity_.setZero(times_ * n);
    Vector place(n);
    for (Index time = 0; time < times_ && orbit.is_unbroken() && multiplier > 0; ++time)
      orbit.interpolate(time_of(time), place.data(), &velocity_[time * n]);
    velocity_.normalize();
  }

  [[nodiscard]] model::Subgroup elements() const {
    model::Subgroup all;
    for (const Symmetry& action : actions_) all.push_back(&action);
    return all;
  }

  /// Without its part along the orbit, which is only a shift in time.
  [[nodiscard]] Vector sampled(const Departure& departure) const {
    Vector mode(velocity_.size());
    const Index n = mode.size() / times_;
    for (Index time = 0; time < times_; ++time)
      mode.segment(time * n, n) = departure.mode_at(time_of(time));
    return mode - velocity_.dot(mode) * velocity_;
  }

  /// The part of a sampled `mode` that has the symmetry of a drift round the ring.
  [[nodiscard]] Vector drift_in(const Vector& mode) const {
    Vector sum = Vector::Zero(mode.size());
    for (std::size_t k = 0; k < actions_.size(); ++k)
      sum += (reflects_[k] ? -1 : 1) * actions_[k].of(mode);
    return sum / static_cast<double>(actions_.size());
  }

  /// Whether the two sides of the branch along that are images of each other.
  [[nodiscard]] bool reverses(const Vector& mode) const {
    return std::ranges::any_of(actions_, [&](const Symmetry& action) {
      return (action.of(mode) + mode).norm() < Problem::usual_tolerance * mode.norm();
    });
  }

  /// Those that keep the orbit and a sampled `mode` at all times.
  [[nodiscard]] model::Subgroup keeping(const Vector& mode) const {
    const Vector start = mode.head(mode.size() / times_);
    model::Subgroup kept = pointwise_;
    std::erase_if(kept, [&](const Symmetry* symmetry) {
      return (symmetry->of(start) - start).norm() > Problem::usual_tolerance * start.norm();
    });
    return kept;
  }

 private:
  [[nodiscard]] double time_of(Index number) const {
    return period_ * static_cast<double>(number) / static_cast<double>(times_);
  }

  Index times_ = 1;
  double period_ = 0;
  model::Subgroup pointwise_;
  std::vector<Symmetry> actions_;
  std::vector<bool> reflects_;
  Vector velocity_;
};

Vector random_load(Index dimension, Index number) {
  Pseudorandom random(static_cast<int>(number));
  return Vector::NullaryExpr(dimension, [&] { return random.between(-1, 1); });
}

/// Adds the branches that the symmetry guarantees. Returns false if it guarantees none.
bool leave_along_axes(Problem& problem, const continuation::Point& point, double error,
                      double multiplier, Index multiplicity, Offshoots& found) {
  const model::ScaledSystem& scaled = problem.scaled();
  const Index n = scaled.dimension();
  const OrbitGroup group(scaled, problem.sampled_finely(point.x), error, multiplier);
  if (group.elements().size() < 2) return false;
  const bool slides = !point.spectrum.neutral.empty();
  Matrix loads(n, multiplicity);
  Matrix modes;
  for (Index k = 0; k < multiplicity; ++k) {
    const auto sides = problem.departures(point, multiplier, loads.col(k) = random_load(n, k));
    if (sides.empty()) return false;
    Vector mode = group.sampled(sides[0]);
    // The neutral mode answers a load too, and no less than one that starts a drift.
    if (const double whole = mode.norm(); slides && multiplier > 0)
      found.has_drifter = (mode -= group.drift_in(mode)).norm() < Problem::usual_tolerance * whole;
    if (found.has_drifter) return true;
    modes.conservativeResize(mode.size(), k + 1);
    modes.col(k) = mode;
    loads.col(k) *= sides[0].attenuation;
  }
  const auto axes =
      CriticalSpace(group.elements(), modes.cast<Complex>(),
                    multiplier < 0 ? CriticalSpace::Shifts::half : CriticalSpace::Shifts::none)
          .axes();
  const Matrix inverse = linalg::inverse_of(modes.transpose().lazyProduct(modes));
  for (const CriticalSpace::Axis& axis : axes) {
    const Vector mode = axis.mode.real();
    const model::Subgroup kept = group.keeping(mode);
    if (slides && std::ranges::none_of(kept, [&](const Symmetry* one) {
          return model::is_reflection(scaled, *one);
        })) {
      found.has_drifter = true;
      continue;
    }
    Vector load =
        loads.lazyProduct(inverse.lazyProduct(modes.transpose().lazyProduct(mode).eval()).eval());
    model::project(model::ties_of(kept, n), load.data());
    std::vector<Departure> sides = problem.departures(point, multiplier, load);
    if (sides.size() > 1 && group.reverses(mode)) sides.pop_back();
    std::ranges::move(sides, std::back_inserter(found.departures));
  }
  return !axes.empty();
}

}  // namespace

Offshoots leave_orbit(Problem& problem, const continuation::Point& point, double error,
                      double multiplier, Index multiplicity) {
  Offshoots found;
  const bool has_axes = problem.scaled().symmetry != nullptr &&
                        leave_along_axes(problem, point, error, multiplier, multiplicity, found);
  found.is_complete = multiplicity == 1 || (multiplicity == 2 && has_axes);
  const Index tries = !found.is_complete ? tries_per_mode * multiplicity : has_axes ? 0 : 1;
  for (Index k = 0; k < tries; ++k) {
    std::ranges::move(
        problem.departures(point, multiplier, random_load(problem.scaled().dimension(), k)),
        std::back_inserter(found.departures));
  }
  return found;
}

}  // namespace furca::cycles
