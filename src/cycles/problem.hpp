#pragma once

#include <functional>
#include <optional>

#include "continuation/engine.hpp"
#include "cycles/discretised.hpp"
#include "flow/sampled_orbit.hpp"

namespace furca::cycles {

class Problem;

/// A problem with a point of it, which has a tangent.
struct Foothold {
  std::unique_ptr<Problem> problem;
  continuation::Point point;
};

/// How a branch of periodic orbits leaves a bifurcation.
struct Departure {
  double distance = 0;  ///< to try first
  /// The orbit at a distance from it, whose tangent points onwards.
  std::function<std::optional<Foothold>(const model::ScaledSystem&, double accuracy_gain,
                                        double distance)>
      step_out;
  /// Of a branch that leaves an orbit: at a time, or always at the start if that has jumps.
  std::function<Vector(double time)> mode_at;
  double attenuation = 1;  ///< that is the response to so many times the load
};

/// What the equations of an orbit give in two parameters: Newton's correction, and two changes that
/// span the tangent plane of their surface.
struct SurfaceStep {
  Vector correction;
  Vector along;
  Vector across;
};

/// What they give on a fixed mesh, bordered by one row for each parameter.
struct Responses {
  Vector correction;
  std::vector<Vector> changes;  ///< each gives 1 in its row, and 0 in the other
  Vector to_load;               ///< a general one, and always the same
};

/// How to take the slope of a function of the multipliers.
struct Differences {
  double step = 0;
  bool is_central = false;
  double error = 0;  ///< of a direction that comes from such slopes
};

/// A branch of periodic orbits, of any kind of system.
///
/// An orbit is a chain of segments, each of which ends where the next starts: the intervals of a
/// mesh (MeshCycle), or the steps and flow segments that lead from jump to jump (JumpCycle). These
/// give the equations and the multipliers. The tests here, and the certificates, branch switching
/// and curves that use them, are the same for both.
class Problem : public virtual Discretised {
 public:
  /// The tests. After these come one for each multiplier's modulus, in descending order, then one
  /// for each face of the domain, and then the margins, which vanish where the orbit grazes a
  /// threshold or a switching surface.
  static constexpr Index branch_test = 0;
  static constexpr Index fold_test = 1;
  static constexpr Index doubling_test = 2;
  static constexpr Index first_modulus_test = 3;
  [[nodiscard]] Index first_face_test() const { return first_modulus_test + multiplier_count(); }
  [[nodiscard]] Index first_margin_test() const {
    return first_face_test() + std::ssize(scaled_->system().faces());
  }

  /// The error that a branch is followed with at most, as a share of the orbit's extent.
  static constexpr double usual_tolerance = 1e-4;

  /// An orbit with less clearance is as good as on its grazing.
  static constexpr double touching = 1e-5;

  /// Without the one along the flow.
  [[nodiscard]] virtual Index multiplier_count() const = 0;

  /// Discretises `cycle`, and returns its unknowns.
  virtual Vector start_from(const flow::SampledOrbit& cycle, const VectorView& parameters) = 0;
  /// The orbit that is near `guess` at this parameter. Its tangent points to where that grows.
  virtual std::optional<continuation::Point> settle(const flow::SampledOrbit& guess,
                                                    double parameter) = 0;
  /// Where a multiplier is `multiplier`, 1 or -1: the two sides of the other branch, which are one
  /// at a doubling. Where there are several, it is the one that a `load` on the orbit's start
  /// excites. Empty if it fails.
  virtual std::vector<Departure> departures(const continuation::Point& point, double multiplier,
                                            const Vector& load) = 0;
  /// Whether it is solved within a subspace that symmetries fix. Multipliers whose modes leave that
  /// do not make it singular.
  [[nodiscard]] virtual bool is_tied() const { return false; }
  /// Whether all that are 1 at `point` are such.
  virtual bool stays_regular(const continuation::Point& /*point*/) { return false; }

  /// The same orbit beyond the margins of `event`, if it goes on there.
  virtual std::optional<continuation::Point> beyond_margin(const continuation::Event& /*event*/) {
    return std::nullopt;
  }

  /// The signed distance of the orbit from grazing a switching surface, in amplitudes, unless its
  /// margins watch that. No step may change its sign.
  virtual double clearance(const Vector& /*x*/) { return infinity; }
  /// From now on a step may.
  virtual void allow_grazing() {}
  /// Gives a margin to each surface that `cycle`, from which it was started, grazes.
  virtual void hold_grazings(const flow::SampledOrbit& /*cycle*/,
                             const VectorView& /*parameters*/) {}

  /// The orbit with the unknowns `x`, as it was sampled for its inspection. Valid until the next
  /// call.
  virtual const flow::SampledOrbit& sampled(const Vector& x) = 0;
  /// The same, with as many samples as a refined one deserves.
  virtual flow::SampledOrbit sampled_finely(const Vector& x) { return sampled(x); }
  /// One of the system's measures of that.
  double measure(const Vector& x, Index number);
  /// The scaled error of an orbit along a branch.
  [[nodiscard]] virtual double error() const = 0;
  /// A distance along the branch over which the orbit changes little, but well above its error.
  [[nodiscard]] virtual double small_step() const = 0;
  /// What following it costs, beside an orbit of one turn.
  virtual double cost(const Vector& /*x*/) { return 1; }

  /// From `point`, one step beyond the last that was accepted: how much further its two revolutions
  /// would merge. Infinite unless they are closing in, and the branch cannot be followed through
  /// that.
  virtual double distance_to_parent(const continuation::Point& /*point*/) { return infinity; }
  /// The slope of the period's logarithm along the branch, as far as it may lead to a loop.
  [[nodiscard]] virtual double lengthening(const continuation::Point& /*point*/) const { return 0; }
  /// Why the branch leads nowhere beyond `point`; empty if it may.
  [[nodiscard]] virtual std::string_view degeneracy(const continuation::Point& /*point*/) const {
    return {};
  }
  /// For the next step.
  void limit_period_change(double change) { period_change_ = std::min(period_change_, change); }

  /// What passes through 0 where a multiplier has a pole.
  [[nodiscard]] virtual double pole_factor() const { return 1; }
  /// Computes the multipliers of `point` again, the tiny ones too.
  virtual void resolve_multipliers(continuation::Point& /*point*/) {}
  /// Of a doubling or a torus bifurcation at `x`, whose multiplier has this `argument`: the cubic
  /// coefficient of the normal form, and what its sign says.
  virtual continuation::Test cubic_coefficient(const Vector& x, double argument) = 0;
  virtual std::optional<Criticality> criticality(const Vector& x, double argument) = 0;

  /// Sets the spectrum and the signature of `point`, and adds the tests for faces and margins to
  /// those that it has.
  virtual void place(continuation::Point& point) = 0;
  void inspect(continuation::Point& point) final;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const final;
  [[nodiscard]] bool adds_up(const continuation::Point& before,
                             const continuation::Point& after) const final;
  bool is_crossing(const continuation::Point& point, const continuation::Point& beside,
                   const Vector& uncertainty) final;
  /// From the last linearisation.
  virtual std::optional<Responses> respond_to(std::span<const Vector* const> rows) = 0;

  // In two parameters

  /// From the linearisation at `x`, bordered by `row`.
  virtual std::optional<SurfaceStep> step_on_surface(const Vector& x, const Vector& row) = 0;
  /// Linearises at `x`. False if it has no value there.
  virtual bool find_multipliers_at(const Vector& x, linalg::Spectrum& spectrum) = 0;
  /// At `x`, which was the last to be linearised.
  virtual std::vector<continuation::Test> margins(const Vector& x) = 0;
  [[nodiscard]] virtual Differences differences() const = 0;
  /// The multipliers are as much older than the point.
  void set_last_correction(double size) { last_correction_ = size; }

 protected:
  /// The sign of the determinant of the system that is bordered by the tangent of `point`.
  virtual double orientation(const continuation::Point& point) = 0;

  double last_correction_ = 0;
  double period_change_ = infinity;
};

/// The problem for orbits like `cycle`. An `accuracy_gain` above 1 asks for that much less error,
/// and for shorter steps.
std::unique_ptr<Problem> problem_for(const model::ScaledSystem& scaled,
                                     const flow::SampledOrbit& cycle, Method method,
                                     double accuracy_gain = 1);

}  // namespace furca::cycles
