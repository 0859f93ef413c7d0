#pragma once

#include "continuation/problem.hpp"
#include "equilibria/bordered.hpp"
#include "linalg/eigenvalue_solver.hpp"
#include "model/evaluator.hpp"
#include "model/scaled_system.hpp"
#include "model/symmetry.hpp"
#include "systems/kind.hpp"

namespace furca::equilibria {

/// The signature of the equilibrium whose unknowns start with the parameters and the state.
void sign_equilibrium(const model::ScaledSystem& scaled, const Vector& x,
                      continuation::Signature& result);

/// The parameters and the centre of `signature`, in the model's units.
Vector unknowns_of(const model::ScaledSystem& scaled, const continuation::Signature& signature);

/// The size of an eigenvalue that cannot be told from 0 on a solution that slides, since Newton's
/// method leaves its place so uncertain.
inline double neutral_rate(const model::FieldEvaluator& evaluator) {
  return continuation::Tuning{}.noise_floor * evaluator.fastest_rate();
}

/// The scaled mode of an `eigenvalue` of a pattern on a ring, if it moves that round the ring.
std::optional<Vector> turning_mode(const model::ScaledSystem& scaled,
                                   const model::FieldEvaluator& evaluator, const Vector& state,
                                   double eigenvalue);

/// Whether a rate that the phase condition has left out does not vanish.
bool drifts(const model::FieldEvaluator& evaluator, const Vector& scales,
            std::span<const Index> phase_components);

/// A branch of equilibria within one piece of the field. The unknowns are the parameter and the
/// state, in the model's own units.
class Problem final : public continuation::Problem {
 public:
  /// The tests. After these come one for each eigenvalue's real part, in descending order, then
  /// one for each face of the domain, then one for each switching surface.
  static constexpr Index impasse_test = 0;
  static constexpr Index branch_test = 1;
  static constexpr Index fold_test = 2;
  static constexpr Index first_eigenvalue_test = 3;
  [[nodiscard]] Index first_face_test() const { return first_eigenvalue_test + mode_count_; }
  [[nodiscard]] Index first_surface_test() const {
    return first_face_test() + std::ssize(scaled_->system().faces());
  }

  /// An `accuracy_gain` above 1 asks for shorter steps.
  explicit Problem(const model::ScaledSystem& scaled, double accuracy_gain = 1);

  /// Chooses the piece of the field for a branch through `x`, and pins the components that are
  /// zero there and stay so, making them exactly zero. It keeps the symmetry of `x` likewise.
  void start_at(Vector& x);
  /// Only sets the phase condition, which that does too.
  void hold_phase(const Vector& x);
  /// Goes on in the neighbouring piece.
  void cross_surface(Index surface);

  [[nodiscard]] const model::ScaledSystem& scaled() const { return *scaled_; }
  /// Those of the Jacobian that belong to the exponents of `point`, in their order.
  [[nodiscard]] std::vector<Complex> eigenvalues_at(const continuation::Point& point) const;
  /// The field, as last linearised.
  model::FieldEvaluator& evaluator() { return evaluator_; }
  [[nodiscard]] bool may_miss_eigenvalues() const {
    return eigenvalues_.is_in_doubt() || may_miss_roots_;
  }
  /// Whether the last point to be inspected is on a branch that lies in a surface at which the
  /// field jumps. It is then an equilibrium of one side only.
  [[nodiscard]] bool lies_on_jump() const { return lies_on_jump_; }
  /// Whether the branch slides round a ring, and no reflection keeps it in its place.
  [[nodiscard]] bool is_loose() const { return is_loose_; }
  /// The unit in which each unknown is measured.
  [[nodiscard]] const Vector& sizes() const { return sizes_; }

  /// How far the rounding errors of the equations can move each unknown of `point`, across the
  /// branch. Not finite where two branches cross.
  Vector rounding_error(const continuation::Point& point);

  /// Whether the algebraic equations are singular at `point`.
  [[nodiscard]] bool is_impasse(const continuation::Point& point) const;

  /// Whether `point` has more symmetries than its branch, within the scaled `error`.
  [[nodiscard]] bool gains_symmetry(const continuation::Point& point, double error) const;

  /// Whether [f_p J] has lost rank at `point`: bordered by the tangent, its determinant is far
  /// smaller than `beside` it. At a fold that stays regular, whatever the eigenvalues do.
  bool loses_rank(const continuation::Point& point, const continuation::Point& beside);

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  bool is_crossing(const continuation::Point& point, const continuation::Point& beside,
                   const Vector& uncertainty) override;
  [[nodiscard]] std::string_view objection() const override { return objection_; }
  bool renews_tests(const continuation::Point& point) override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;
  [[nodiscard]] std::string trouble() const override;

 private:
  /// That of the algebraic equations, by their variables; 1 if there are none.
  [[nodiscard]] double algebraic_determinant(const Vector& x) const;
  void keep_symmetry(Vector& x);
  void rescale(const Vector& x);
  /// Keeps the parameter off an end of its range at which an equation vanishes or has no value.
  void avoid_singular_ends(const Vector& x);
  /// The change of the rates along `direction`, for a Jacobian with these parts, without the
  /// pinned components.
  [[nodiscard]] Vector product(const Vector& entries, const VectorView& by_parameter,
                               const Vector& direction) const;
  void add_stability_tests(continuation::Point& point, const model::Rounding& rounding);
  void add_surface_tests(continuation::Point& point);
  /// For a branch that lies in `surface`: leaves stability undecided if the two sides disagree.
  void compare_sides(continuation::Point& point, Index surface);

  /// The determinant's sign, and as its size the product of the smallest few eigenvalues: that is
  /// smooth through a zero, even beside a very slow mode, and cannot overflow.
  [[nodiscard]] continuation::Test determinant_of(const linalg::Spectrum& spectrum) const;

  const model::ScaledSystem* scaled_;
  const systems::Kind* kind_;
  Index mode_count_;
  model::FieldEvaluator evaluator_;
  ZeroComponents zeros_;
  Range allowed_{-infinity, infinity};
  Vector sizes_;
  BorderedJacobian system_;
  linalg::EigenvalueSolver eigenvalues_;
  bool is_careful_;
  Vector response_;
  bool is_factorised_ = false;
  Vector departures_;  // each surface's last value that was not 0
  model::Subgroup own_symmetries_;
  std::vector<model::Tie> ties_;
  std::vector<Index> phase_components_;  // these are among `zeros_`, though they have other values
  Index neutral_count_ = 0;
  bool is_loose_ = false;
  bool may_miss_roots_ = false;
  std::string_view objection_;
  bool lies_on_jump_ = false;
  bool has_no_value_ = false;
};

}  // namespace furca::equilibria
