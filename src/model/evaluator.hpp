#pragma once

#include <vector>

#include "expr/limit.hpp"
#include "expr/program.hpp"
#include "furca/diagram.hpp"
#include "model/field.hpp"
#include "model/switching.hpp"

namespace furca::model {

/// By how much a perturbed evaluation enlarges each rounding error, so that a sample of them
/// is hardly ever smaller than the truth.
inline constexpr double rounding_share = 16 * epsilon;

/// Errors of the parts of a linearisation.
struct Rounding {
  Vector rate;
  Matrix by_parameters;
  Vector entries;
};

/// Evaluates a Field at one point at a time, without allocating.
///
/// A piecewise field is evaluated in the piece that the modes name, continued smoothly past its
/// edges; `choose_modes` names the piece that holds at a point. On a border the field has its plain
/// value, and its derivatives across the border are those of the upper side.
class FieldEvaluator {
 public:
  explicit FieldEvaluator(const Field& field);

  [[nodiscard]] const Field& field() const { return *field_; }

  void set_parameters(const VectorView& parameters) { parameters_ = parameters; }
  [[nodiscard]] const Vector& parameters() const { return parameters_; }

  /// For a solution that is to be followed as parameters change. A point on a surface counts as on
  /// its upper side, unless the field jumps there, and is along the surface on both sides.
  void choose_modes(const VectorView& at);
  /// For a trajectory: on a surface, the mode is that of the side to which the field's plain value
  /// leads, or `on_border` if it leads to neither. Time runs in the direction `sense`.
  void choose_modes_ahead(const VectorView& at, double sense = 1);
  void set_modes(const Vector& modes) { modes_ = modes; }
  void set_mode(Index surface, double mode) { modes_[surface] = mode; }
  /// On a border, this only takes the derivatives from its other side.
  void flip_mode(Index surface) {
    double& mode = is_on_border(surface) ? sides_[surface] : modes_[surface];
    mode = 1 - mode;
  }
  [[nodiscard]] bool is_on_border(Index surface) const { return modes_[surface] == on_border; }
  [[nodiscard]] bool is_on_any_border() const { return (modes_.array() == on_border).any(); }
  /// How far a surface with this `value` is on the side that its mode names.
  [[nodiscard]] double depth(Index surface, double value) const {
    return is_on_border(surface) ? -std::abs(value) : modes_[surface] > 0 ? value : -value;
  }
  [[nodiscard]] const Vector& modes() const { return modes_; }

  /// Sets `rate()`, and returns whether it is finite.
  bool evaluate(const VectorView& at);
  /// Sets `rate()` and its derivatives, and returns whether all of them are finite.
  bool linearise(const VectorView& at);

  /// After either has failed at `at`: gives the rates that are 0/0 there their limits along the
  /// trajectory, and returns whether all are then finite. Derivatives that have no value become 0.
  bool take_limits(const VectorView& at, double sense = 1);

  /// A sample of the rounding errors of the last linearisation, which must have been at `at`. It is
  /// generous, and each `number` gives another.
  const Rounding& sample_rounding(const VectorView& at, int number = 0);

  [[nodiscard]] const Vector& rate() const { return rate_; }
  /// One column for each parameter.
  [[nodiscard]] const Matrix& by_parameters() const { return by_parameters_; }
  /// The Jacobian's entries, in the order of Field::pattern.
  [[nodiscard]] const Vector& entries() const { return entries_; }
  /// The same in variables that are divided by `scales`.
  [[nodiscard]] Vector scaled_entries(const Vector& scales) const;
  void write_jacobian(Eigen::Ref<Matrix> jacobian) const;
  [[nodiscard]] Matrix jacobian() const;
  [[nodiscard]] double divergence() const;
  /// About the modulus of the Jacobian's largest eigenvalue, whatever the variables' units.
  [[nodiscard]] double fastest_rate() const;

  /// With delays: the unfolded field, as linearised at the last state and a past that has stayed
  /// there. Otherwise null.
  [[nodiscard]] const FieldEvaluator* unfolded() const {
    return unfolded_.empty() ? nullptr : unfolded_.data();
  }

  /// The surfaces' values, then their rates along the flow.
  const Vector& surfaces(const VectorView& at);
  [[nodiscard]] const Vector& last_surfaces() const { return surfaces_; }
  /// A row for each surface: its derivatives by the coordinates, then by the parameters.
  const RowMajorMatrix& surface_gradients(const VectorView& at);
  Values quantities(const VectorView& at);

 private:
  void set_inputs(expr::Evaluator<double>& evaluator, const VectorView& at) const;
  void run(expr::Evaluator<double>& evaluator, const VectorView& at);
  /// By the signs of the surfaces, from `first` on. Returns whether any is on its border.
  bool choose_plain_modes(const VectorView& at, Index first = 0);
  /// Gives a surface a mode, and the later ones those that follow from it.
  void leave_border(Index surface, double mode, const VectorView& at);
  bool has_lasting_jump(Index surface, const VectorView& at);
  bool take_sides(const VectorView& at);
  void linearise_unfolded(const VectorView& at);

  const Field* field_;
  Vector parameters_;
  Vector modes_;
  Vector sides_;  // the modes that give the derivatives across borders
  expr::Evaluator<double> rate_evaluator_;
  expr::Evaluator<double> linearisation_evaluator_;
  expr::Evaluator<double> surface_evaluator_;
  expr::Evaluator<double> gradient_evaluator_;
  expr::Evaluator<double> quantity_evaluator_;
  expr::LimitFinder limits_;
  Vector rate_;
  Matrix by_parameters_;
  Vector entries_;
  Vector border_entries_;  // before they have taken sides
  Rounding rounding_;
  Vector surfaces_;
  RowMajorMatrix gradients_;
  std::vector<FieldEvaluator> unfolded_;  // one at most
};

}  // namespace furca::model
