#pragma once

#include "model/evaluator.hpp"

namespace furca::search {

/// What the linearisation at one state says of the sizes of its components, whatever their units.
class Reach {
 public:
  /// `x` is [parameter, state].
  Reach(const model::Fields& fields, const Vector& x);

  /// Whether the field has a Jacobian there, and that has a rate.
  [[nodiscard]] bool is_known() const { return rate_ > 0; }

  /// How far `component` can move before a loop of the Jacobian changes by as much as the loops
  /// through the same components weigh, or a diagonal entry by a share of the fastest rate; 0 if
  /// none ever does.
  double of_rates(Index component) { return search(component, Heed::rates); }
  /// The same, or until any one entry changes by a good part of itself.
  double of_entries(Index component) { return search(component, Heed::entries); }
  /// Whether a loop changes so within `distance`, at however short a one.
  bool changes_within(Index component, double distance);

  /// The size to which the others drive `component`, if they have these `sizes`.
  [[nodiscard]] double driven(Index component, const Vector& sizes) const;

 private:
  enum class Heed { loops, rates, entries };

  double search(Index component, Heed heed);
  bool has_changed(Index component, double distance, Heed heed);

  model::FieldEvaluator evaluator_;
  Vector state_;
  Matrix jacobian_;
  Matrix change_;
  double rate_ = 0;
};

}  // namespace furca::search
