#pragma once

#include <array>
#include <optional>
#include <vector>

#include "flow/cvodes.hpp"
#include "flow/sampled_orbit.hpp"
#include "model/evaluator.hpp"

namespace furca::flow {

/// Follows trajectories of a Field. It turns to a stiff method when that pays, stops exactly at
/// the corners and jumps of a piecewise field, and carries sensitivities across them. One
/// without sensitivities may also come to rest on a surface, and pass a point where a rate is 0/0.
class Integrator : private Equations {
 public:
  struct Settings {
    double tolerance = 1e-8;
    /// Of each coordinate: errors are measured against these. Empty for all 1.
    Vector sizes;
    bool is_backward = false;  ///< time still counts up from 0
    /// The size of each parameter, to have sensitivities; otherwise empty.
    Vector parameter_sizes;
    /// Beside a point where a rate is 0/0, the Jacobian falls as fast as the steps grow. An old one
    /// would make any prediction look right.
    bool starts_beside_pole = false;
  };

  enum class Status {
    running,
    finished,
    failed,   ///< the solution blew up, or the field has no value ahead
    sliding,  ///< the field points at a switching surface from both sides
  };

  Integrator(const model::Field& field, Settings settings);

  void set_accuracy(double tolerance, const Vector& sizes);
  /// Starts a trajectory at time 0.
  void start(const VectorView& coordinates, const VectorView& parameters);
  /// After `start`, for a trajectory that makes less than one turn in this `duration`: if that is
  /// very many of its fastest time scales, it takes the stiff method at once.
  void expect(double duration);
  /// Keeps a surface in one `mode`, on whichever side the state is, until all are released.
  void hold(Index surface, double mode);
  void release() { is_held_.assign(evaluator_.modes().size(), false); }
  /// Takes one step, not past `end`.
  Status step(double end = infinity);

  /// After Status::failed: why, in words for the user.
  [[nodiscard]] std::string_view failure() const { return failure_; }

  [[nodiscard]] double time() const { return state_.time; }
  [[nodiscard]] const Vector& coordinates() const { return state_.values; }
  /// In the direction of travel. At a corner, on the side just left.
  const Vector& rates();
  /// The coordinates at a time within the last step.
  void interpolate(double time, Vector& coordinates);
  /// Adds the present point to `sampled`.
  void record(SampledOrbit& sampled);
  /// After the step from a corner, which must be the last sample of `sampled`: repeats that sample
  /// with the rates beyond it, if they jump there.
  void record_departure(SampledOrbit& sampled) const;

  /// Whether the trajectory has crossed a surface at which the field jumps.
  [[nodiscard]] bool has_jumped() const { return has_jumped_; }
  [[nodiscard]] bool is_at_corner() const { return is_at_corner_; }
  /// Whether the last step ended on a surface, or closest to one.
  [[nodiscard]] bool is_at_root() const { return is_at_root_ || is_at_corner_; }

  /// Once finished: the derivatives of the coordinates by those at the start, then by the
  /// parameters in units of their sizes; and the logarithm of the growth of volumes.
  [[nodiscard]] const Matrix& sensitivities() const { return state_.sensitivities; }
  [[nodiscard]] double log_volume() const { return state_.integral; }

 private:
  bool rates(const double* state, double* rates) override;
  bool jacobian(const double* state, double* matrix, Index stride) override;
  bool sensitivity(const double* state, Index number, const double* value, double* rate) override;
  bool integrand(const double* state, double& value) override;
  void roots(const double* state, double* values) override;

  bool evaluate(const double* state, bool with_derivatives);
  Cvodes& solver();
  void restart();
  void watch_stiffness(double step);
  /// How far the state is on the side that each mode names. It is at rest on a border for as long
  /// as this is 0.
  const Vector& depths(const VectorView& at);
  /// Goes back to the first crossing since the time `before` that CVODES has stepped over. Returns
  /// whether there is one.
  bool find_missed_crossing(double before);
  void stop_at_corner();
  bool cross_surfaces();
  /// Gives new modes to the surfaces that a change of mode has made jump from their `old` values,
  /// or has driven off their borders.
  void follow_modes(Vector old);
  double mode_after_change(Index surface, double old);
  bool come_to_rest(Index surface);

  Settings settings_;
  double direction_;
  model::FieldEvaluator evaluator_;
  expr::Lookout lookout_;
  std::array<std::optional<Cvodes>, 2> solvers_;  // not stiff, and stiff
  Cvodes::Tolerances tolerances_;
  Cvodes::State state_;
  Vector start_;  // where CVODES was last started
  Vector rates_;
  Vector linearised_at_;
  Vector departure_;  // the rates beyond the last corner; empty if they do not jump
  Vector depths_;
  Vector levels_;  // of the surfaces on whose borders the state rests: 0, but for rounding
  std::vector<int> root_directions_;
  std::vector<Index> crossed_;
  std::vector<bool> is_held_;
  std::string_view failure_;
  double horizon_ = 1;
  double first_decay_ = 0;  // the fastest rate at the start, if volumes shrink there
  int steps_ = 0;
  int idle_steps_ = 0;  // too short to change the time
  int stiff_signs_ = 0;
  bool is_stiff_ = false;
  bool needs_restart_ = false;
  bool is_at_root_ = false;
  bool is_at_corner_ = false;
  bool has_landed_ = false;    // exactly on the surface of that corner
  bool is_cut_short_ = false;  // CVODES has gone further than the state
  bool has_jumped_ = false;
};

}  // namespace furca::flow
