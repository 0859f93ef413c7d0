#include "figures/smooth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

// web/smooth.js draws the same curves in the browser.

namespace furca::figures {
namespace {

constexpr double no_slope = std::numeric_limits<double>::quiet_NaN();

/// The ends of a step, and a knot on either side where there is one.
struct Stencil {
  const Knot* before;
  const Knot* from;
  const Knot* to;
  const Knot* after;
};

/// A neighbour that is very close tells more of its own error than of the curve.
Stencil stencil_of(const std::vector<Knot>& knots, std::size_t step) {
  constexpr std::size_t reach = 4;
  Stencil stencil{nullptr, &knots[step], &knots[step + 1], nullptr};
  const double least = 0.1 * (stencil.to->place - stencil.from->place);
  for (std::size_t k = reach; k > 0; --k) {
    if (k <= step && stencil.from->place - knots[step - k].place > least) {
      stencil.before = &knots[step - k];
    }
    if (step + 1 + k < knots.size() && knots[step + 1 + k].place - stencil.to->place > least) {
      stencil.after = &knots[step + 1 + k];
    }
  }
  return stencil;
}

/// One coordinate over a step, as the share of the step goes from 0 to 1.
class Cubic {
 public:
  Cubic(const Stencil& knots, double Point::*coordinate)
      : start_(knots.from->point.*coordinate), rise_(knots.to->point.*coordinate - start_) {
    const double length = knots.to->place - knots.from->place;
    // The rise that a neighbouring step would have at this one's length.
    const auto rise_between = [&](const Knot* first, const Knot* second) {
      if (first == nullptr || second == nullptr) return no_slope;
      return length * (second->point.*coordinate - first->point.*coordinate) /
             (second->place - first->place);
    };
    const double earlier = rise_between(knots.before, knots.from);
    const double later = rise_between(knots.to, knots.after);
    const bool has_earlier = std::isfinite(earlier);
    const bool has_later = std::isfinite(later);
    if (!has_earlier && !has_later) return;
    if (has_earlier) first_ = (rise_ - earlier) * length / (knots.to->place - knots.before->place);
    if (has_later) second_ = (later - rise_) * length / (knots.after->place - knots.from->place);
    if (!has_earlier) first_ = second_;
    if (!has_later) second_ = first_;

    // A bend far sharper than the one at the other end is a corner, and is not spread out.
    const double sharpest = 3 * std::min(std::abs(first_), std::abs(second_));
    first_ = std::clamp(first_, -sharpest, sharpest);
    second_ = std::clamp(second_, -sharpest, sharpest);

    const bool may_turn = earlier * rise_ < 0 || later * rise_ < 0;
    const double low = std::min(0.0, 3 * rise_);
    const double high = std::max(0.0, 3 * rise_);
    if (!may_turn || !has_earlier || knots.from->is_pinned) {
      first_ = rise_ - std::clamp(rise_ - first_, low, high);
    }
    if (!may_turn || !has_later || knots.to->is_pinned) {
      second_ = std::clamp(rise_ + second_, low, high) - rise_;
    }
  }

  [[nodiscard]] double at(double share) const {
    return start_ + share * (rise_ - (1 - share) * ((1 - share) * first_ + share * second_));
  }

  /// About four times its largest distance from the chord.
  [[nodiscard]] double bend() const { return std::max(std::abs(first_), std::abs(second_)); }

 private:
  double start_;
  double rise_;
  double first_ = 0;  // the second differences around the two ends
  double second_ = 0;
};

}  // namespace

void append_smooth_step(const std::vector<Knot>& knots, std::size_t step, Point size, Line& line) {
  const Stencil stencil = stencil_of(knots, step);
  if (line.empty()) line.push_back(stencil.from->point);
  const Cubic x(stencil, &Point::x);
  const Cubic y(stencil, &Point::y);
  // Chords then stray by about a 10000th of the view.
  const double needed = 60 * std::sqrt(x.bend() / size.x + y.bend() / size.y);
  const int pieces = needed > 1 ? static_cast<int>(std::min(needed + 1, 400.0)) : 1;
  for (int piece = 1; piece < pieces; ++piece) {
    const double share = static_cast<double>(piece) / pieces;
    line.push_back({x.at(share), y.at(share)});
  }
  line.push_back(stencil.to->point);
}

}  // namespace furca::figures
