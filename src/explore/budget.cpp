#include "explore/budget.hpp"

#include <fmt/format.h>

#include <utility>

#include "cycles/laps.hpp"

namespace furca::explore {
namespace {

constexpr double barely_unstable = 1;  // a multiplier's logarithm
constexpr const char* out_of_region = "it has left the non-negative region";
constexpr const char* unstable_share = "these unstable cycles have had their share of the work";

}  // namespace

void Budget::allow_step(bool is_outside) {
  const double weight = limits::weight_of_work(family_.study().frame().dimension());
  const double left = seed_.is_from_slice ? limits::slice_curve_work * weight - work_so_far_
                      : is_outside        ? limits::outside_work - outside_work_
                                          : family_.context().branch_work - work_so_far_;
  family_.meter().allow(std::min(left, unstable_stretch_ > 0 ? limits::stretch_work : left) /
                        weight);
}

double Budget::stretch_allowance(const continuation::Point& point) const {
  const linalg::Spectrum& spectrum = point.spectrum;
  const bool is_from_hopf = seed_.origin && seed_.origin->type == PointType::hopf;
  if (family_.context().is_scouting) return limits::faint_stretch_work;
  // A cycle that is barely unstable often turns stable at a fold within a few steps.
  if (spectrum.exponents[0].real() < barely_unstable) return limits::stretch_work;
  if (family_.context().is_thrifty)
    return is_from_hopf ? limits::faint_stretch_work : limits::thrifty_stretch_work;
  const bool is_canard = spectrum.exponents[0].real() > std::log(limits::canard_multiplier) ||
                         std::abs(point.tangent[0]) < family_.study().sliver(point.x[0]);
  const bool is_faint =
      seed_.origin ? seed_.priority > Priority::stable && seed_.doublings > 1 : is_canard;
  return is_faint ? limits::faint_stretch_work : limits::stretch_work;
}

double Budget::allowed_growth() const {
  return seed_.doublings == 1 ? limits::doubled_growth : limits::redoubled_growth;
}

bool Budget::has_outgrown_origin(const linalg::Spectrum& spectrum) const {
  if (seed_.doublings == 0 || !seed_.origin) return false;
  const auto& first = seed_.origin->row.solution.multipliers;
  return !first.empty() &&
         spectrum.exponents[0].real() - first[0].log_modulus > std::log(allowed_growth());
}

double Budget::count_work() {
  const double work =
      family_.meter().total() * limits::weight_of_work(family_.study().frame().dimension());
  return work - std::exchange(work_so_far_, work);
}

std::optional<std::string> Budget::count_step(const continuation::Point& point, bool is_outside) {
  const linalg::Spectrum& spectrum = point.spectrum;
  const bool is_unstable = seed_.kind == BranchKind::cycle && spectrum.unstable_count() > 0;
  const double latest = count_work();
  unstable_stretch_ = is_unstable ? unstable_stretch_ + latest : 0;
  unstable_work_ += is_unstable ? latest : 0;
  outside_work_ += is_outside ? latest : 0;
  allow_step(is_outside);
  outside_steps_ += is_outside ? 1 : 0;
  if (outside_steps_ > limits::outside_steps) return out_of_region;
  if (!is_unstable) return std::nullopt;
  // Further on, laps that differ by less than the mesh resolves lead to different branches.
  if (has_met_sliver_) return "further on, these cycles are stable only in slivers";
  if (has_outgrown_origin(spectrum))
    return fmt::format("a multiplier of these doubled cycles has grown {:g}-fold",
                       allowed_growth());
  if (spectrum.exponents[0].real() > std::log(limits::intricate_multiplier) &&
      seed_.priority == Priority::stable && family_.turns(point) > limits::plain_turns) {
    return fmt::format("these cycles of many turns have a multiplier above {:g}",
                       limits::intricate_multiplier);
  }
  if (unstable_stretch_ > stretch_allowance(point)) return unstable_share;
  return std::nullopt;
}

void Budget::count_sliver(const Finding& doubling) {
  unstable_work_ += count_work();
  unstable_stretch_ = 0;
  has_met_sliver_ = has_met_sliver_ || seed_.doublings > 0 ||
                    cycles::turns_of(doubling.known.cycle) > limits::plain_turns;
}

std::optional<std::string> Budget::reason_for_spent(bool is_outside) const {
  if (is_outside) return out_of_region;
  if (unstable_stretch_ > 0) return unstable_share;
  if (seed_.is_from_slice) return "this curve has had its share of the work";
  return std::nullopt;
}

}  // namespace furca::explore
