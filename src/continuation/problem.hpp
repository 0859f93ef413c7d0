#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "continuation/signature.hpp"
#include "linalg/algebra.hpp"
#include "linalg/spectrum.hpp"

namespace furca::continuation {

/// The value of a test function. Where it changes sign, it proposes a special point.
struct Test {
  double value = not_a_number;  ///< NaN where it means nothing
  double noise = 0;             ///< the sign of a smaller value is not known
  bool watched = false;         ///< whether to look for two zeros within one step
  /// The logarithm of a complex multiplier, which swerves where it passes close to another.
  bool may_swerve = false;

  [[nodiscard]] bool is_decided() const { return std::abs(value) > noise; }
};

/// A point of a curve.
struct Point {
  Vector x;        ///< the unknowns, the varied parameters first
  Vector tangent;  ///< of unit length, in the direction of travel
  std::vector<Test> tests;
  linalg::Spectrum spectrum;
  Signature signature;
};

/// Lengths in the problem's norm, in which the whole diagram has a size of about 1. The defaults
/// suit equations that are evaluated to rounding.
struct Tuning {
  double newton = 1e-13;      ///< Newton's method stops at a correction this small,
  double noise_floor = 1e-8;  ///< or at one below this that no longer shrinks
  double location = 1e-14;    ///< the accuracy sought for an event
  double stencil = 1e-3;      ///< how far to keep from a point where two curves cross
  double predictor = 0.005;   ///< the predictor's error aimed at, as a share of the step
  double first_step = 2e-3;
  double longest_step = 0.05;
};

/// What `Problem::adapt` did.
enum class Adaptation {
  none,
  carried,    ///< the unknowns changed, and the point and all tangents were carried over
  restarted,  ///< they changed, and the point and its tangent are only guesses
};

/// What a test's change of sign may mean.
enum class Nature {
  regular,
  singular,  ///< another curve crosses there, unless the step has jumped
  unclear,   ///< either of these
  spurious,  ///< nothing: it is an artefact of the discretisation
};

/// A curve: m equations in m + 1 unknowns, with test functions.
///
/// The engine calls `linearise` and `solve` in turn until Newton's method has converged, then
/// `inspect` on the result, and `adapt` if it accepts that.
class Problem {
 public:
  Problem() = default;
  Problem(const Problem&) = default;
  Problem(Problem&&) = default;
  Problem& operator=(const Problem&) = default;
  Problem& operator=(Problem&&) = default;
  virtual ~Problem() = default;

  /// Evaluates the equations and their derivatives; false if they have no value at `x`.
  virtual bool linearise(const Vector& x) = 0;

  /// From the last linearisation: Newton's correction with `row . correction = 0`, and the
  /// tangent with `row . tangent = 1`. False if the system is singular.
  virtual bool solve(const Vector& row, Vector& correction, Vector& tangent) = 0;

  /// Fills in the tests, spectrum and signature of a point that was the last to be linearised,
  /// up to its last correction. Tests that come first are located first.
  virtual void inspect(Point& point) = 0;

  /// Why the last point to be inspected must be refused, though Newton's method converged to it;
  /// empty if it need not be.
  [[nodiscard]] virtual std::string_view objection() const { return {}; }

  /// For a test that changes sign between these points.
  [[nodiscard]] virtual Nature nature(Index /*test*/, const Point& /*before*/,
                                      const Point& /*after*/) const {
    return Nature::regular;
  }

  /// Whether the tests' changes of sign explain all that differs between these points. If not, some
  /// have changed twice, and the step is subdivided.
  [[nodiscard]] virtual bool adds_up(const Point& /*before*/, const Point& /*after*/) const {
    return true;
  }

  /// Whether two curves do cross at `point`, which was interpolated, with this `uncertainty`, from
  /// points such as `beside`.
  virtual bool is_crossing(const Point& /*point*/, const Point& /*beside*/,
                           const Vector& /*uncertainty*/) {
    return true;
  }

  /// Whether the tests are to mean something else from the accepted `point` on. It is then
  /// inspected again, since those at both ends of a step must be of one kind.
  virtual bool renews_tests(const Point& /*point*/) { return false; }

  /// Renews weights, tuning and discretisation.
  virtual Adaptation adapt(Point& point, std::span<Vector> earlier_tangents) = 0;

  /// Says that no step follows for now. The next call is one of `linearise`.
  virtual void pause() {}

  /// Why the equations could last not be evaluated or resolved, if that is known.
  [[nodiscard]] virtual std::string trouble() const { return {}; }

  [[nodiscard]] const Tuning& tuning() const { return tuning_; }

  void set_stencil(double gap) { tuning_.stencil = gap; }
  void set_longest_step(double step) { tuning_.longest_step = step; }
  void set_first_step(double step) { tuning_.first_step = step; }

  /// Of the inner product, which makes the unknowns free of units.
  [[nodiscard]] const Vector& weights() const { return weights_; }

  template <class A, class B>
  [[nodiscard]] double dot(const A& a, const B& b) const {
    return (weights_.array() * a.array() * b.array()).sum();
  }

  template <class A>
  [[nodiscard]] double norm(const A& a) const {
    return std::sqrt((weights_.array() * a.array().square()).sum());
  }

 protected:
  Tuning tuning_;
  Vector weights_;
};

}  // namespace furca::continuation
