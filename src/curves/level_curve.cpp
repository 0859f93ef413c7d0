#include "curves/level_curve.hpp"

#include "flow/measures.hpp"

namespace furca::curves {

bool LevelCurve::add_conditions(const Vector& x, Index first) {
  const auto value_at = [&](const Vector& at) {
    return level_.is_derived
               ? flow::measures_at(scaled_->system(), state(at), at.head(2), {})[level_.component]
               : at[level_.component];
  };
  residual_[first] = value_at(x) - level_.value;
  for (Index k = 0; k < x.size(); ++k) {
    const Vector step = std::cbrt(epsilon) * sizes_[k] * Vector::Unit(x.size(), k);
    matrix_(first, k) = (value_at(x + step) - value_at(x - step)) / (2 * step[k]);
  }
  return matrix_.row(first).allFinite();
}

}  // namespace furca::curves
