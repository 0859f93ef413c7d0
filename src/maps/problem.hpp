#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cycles/floquet.hpp"
#include "linalg/dense.hpp"
#include "maps/leap.hpp"

namespace furca::maps {

/// A branch of periodic orbits of a map, or of cycles with events. Each leap ends where the next
/// starts. The unknowns are the parameters, and then those of each leap.
class Problem : public continuation::Problem {
 public:
  /// The tests. From `first_face_test` on there is one for each face of the domain, and then the
  /// margins of each leap.
  static constexpr Index branch_test = 0;
  static constexpr Index fold_test = 1;
  static constexpr Index doubling_test = 2;
  static constexpr Index torus_test = 3;
  /// A curve in two parameters needs two more.
  static constexpr Index first_face_test = 6;
  [[nodiscard]] Index first_margin_test() const {
    return first_face_test + std::ssize(frame_->system().faces());
  }

  /// The tolerance of a flight along a branch.
  static constexpr double usual_tolerance = 1e-9;

  /// A `care` above 1 asks for shorter steps.
  explicit Problem(const model::Frame& frame, double tolerance = usual_tolerance, double care = 1);

  /// A problem of the same kind and with the same pieces, whose flights have this tolerance.
  [[nodiscard]] virtual std::unique_ptr<Problem> sibling(double tolerance) const;

  /// Chooses the pieces for an orbit that starts just after a jump and ends with one, and returns
  /// its unknowns.
  Vector start_from(const flow::Trace& orbit, const VectorView& parameters);
  /// The same for these unknowns and pieces.
  void start_at(const Vector& x, std::vector<Piece> pieces);
  void set_first_step(double step) { tuning_.first_step = step; }
  /// Goes on in the piece of a map that lies beyond the margin with this test.
  void cross_margin(Index test);

  [[nodiscard]] const model::Frame& frame() const { return *frame_; }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] Index leap_count() const { return std::ssize(pieces_); }
  [[nodiscard]] bool is_fixed_point() const {
    return frame_->system().is_map() && leap_count() == 1;
  }
  [[nodiscard]] double noise() const { return leaper_->noise(); }
  /// The part of `x` that belongs to the leaps, one in each column.
  [[nodiscard]] Eigen::Map<const Matrix> leaps_of(const Vector& x) const {
    return {x.data() + frame_->parameter_count(), leap_size_, leap_count()};
  }

  /// The orbit with the unknowns `x`; empty if it has no value.
  flow::Trace trace(const Vector& x);
  /// How far the orbit is from repeating after so many leaps.
  [[nodiscard]] double gap_after(const Vector& x, Index leaps) const;
  /// Where another branch crosses at `point`: the direction across this one, of unit length.
  std::optional<Vector> crossing_direction(const continuation::Point& point);
  /// The derivative of the map of all the leaps, where the first starts `offset` away from where it
  /// does in `x`.
  std::optional<Matrix> monodromy(const Vector& x, const Vector& offset);

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void inspect(continuation::Point& point) override;
  [[nodiscard]] continuation::Nature nature(Index test, const continuation::Point& before,
                                            const continuation::Point& after) const override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 protected:
  /// Factorises the last linearisation with one more row for each parameter.
  bool factor(std::span<const Vector* const> rows);
  /// Then: Newton's correction, and the change that gives 1 in one of those rows.
  Vector correction();
  Vector direction(Index row);
  /// Where the system is nearly singular: its response to almost any load.
  Vector null_vector();
  /// Of the last linearisation. A flight's along the flow is left out. With a `quick` effort, those
  /// that are tiny beside the product of the Jacobians are only its rounding.
  void find_multipliers(cycles::Effort effort, linalg::Spectrum& spectrum) const;
  /// Sets the spectrum, the signature, and the tests from `first_face_test` on.
  void place(continuation::Point& point);
  [[nodiscard]] const std::vector<Leap>& leaps() const { return leaps_; }
  [[nodiscard]] const Vector& linearised_at() const { return linearised_at_; }

  const model::Frame* frame_;
  /// Added to each multiplier's target in the matrix alone, to keep that regular at a branch point.
  double detuning_ = 0;

 private:
  void reweigh(const Vector& x);
  [[nodiscard]] flow::Trace joined_trace() const;

  std::unique_ptr<Leaper> leaper_;
  Index leap_size_;
  std::vector<Piece> pieces_;
  std::vector<Leap> leaps_;
  Vector linearised_at_;
  Vector residual_;
  Matrix matrix_;  // square, with room for the further rows; its unknowns are scaled by `sizes_`
  Vector sizes_;
  linalg::DenseSolver solver_;
};

}  // namespace furca::maps
