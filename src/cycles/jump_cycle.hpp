#pragma once

#include "cycles/floquet.hpp"
#include "cycles/problem.hpp"
#include "linalg/dense.hpp"
#include "systems/segment.hpp"

namespace furca::cycles {

/// Periodic orbits whose segments lead from jump to jump. The unknowns are the parameters, and then
/// those of each segment.
class JumpCycle final : public Problem {
 public:
  /// That of a segment along a branch, at the usual care.
  static constexpr double segment_tolerance = 1e-9;

  JumpCycle(const model::ScaledSystem& scaled, double accuracy_gain,
            double tolerance = segment_tolerance);

  /// The derivative of the map of all the segments, where the first starts `offset` away from where
  /// it does in `x`.
  std::optional<Matrix> monodromy(const Vector& x, const Vector& offset);

  std::unique_ptr<Discretised> refined(continuation::Point& point) override;
  void aim_at(double /*tolerance*/) override {}
  [[nodiscard]] double solver_noise() const override { return propagator_->noise(); }
  [[nodiscard]] bool is_exact() const override { return traits_.is_exact; }
  [[nodiscard]] Index lasting_unknowns() const override { return traits_.unknowns * count(); }

  // A flow segment's further unknown takes the place of its multiplier along the flow.
  [[nodiscard]] Index multiplier_count() const override {
    return 2 * scaled_->dimension() - traits_.unknowns;
  }
  /// `cycle` starts just after a jump, and ends with one.
  Vector start_from(const flow::SampledOrbit& cycle, const VectorView& parameters) override;
  std::optional<continuation::Point> settle(const flow::SampledOrbit& guess,
                                            double parameter) override;
  std::vector<Departure> departures(const continuation::Point& point, double multiplier,
                                    const Vector& load) override;
  std::optional<continuation::Point> beyond_margin(const continuation::Event& event) override;

  const flow::SampledOrbit& sampled(const Vector& x) override;
  [[nodiscard]] double error() const override { return std::sqrt(solver_noise()); }
  [[nodiscard]] double small_step() const override { return 4 * continuation::Tuning{}.stencil; }
  [[nodiscard]] std::string_view degeneracy(const continuation::Point& point) const override;

  [[nodiscard]] double pole_factor() const override;
  continuation::Test cubic_coefficient(const Vector& x, double argument) override;
  std::optional<Criticality> criticality(const Vector& x, double argument) override;

  std::optional<Responses> respond_to(std::span<const Vector* const> rows) override;
  std::optional<SurfaceStep> step_on_surface(const Vector& x, const Vector& row) override;
  bool find_multipliers_at(const Vector& x, linalg::Spectrum& spectrum) override;
  std::vector<continuation::Test> margins(const Vector& x) override;
  [[nodiscard]] Differences differences() const override;

  bool linearise(const Vector& x) override;
  bool solve(const Vector& row, Vector& correction, Vector& tangent) override;
  void place(continuation::Point& point) override;
  continuation::Adaptation adapt(continuation::Point& point,
                                 std::span<Vector> earlier_tangents) override;

 private:
  [[nodiscard]] Index count() const { return std::ssize(pieces_); }
  [[nodiscard]] bool has_durations() const { return traits_.unknowns > scaled_->dimension(); }
  /// The part of `x` that belongs to the segments, one in each column.
  [[nodiscard]] Eigen::Map<const Matrix> segments_of(const Vector& x) const {
    return {x.data() + scaled_->parameter_count(), traits_.unknowns, count()};
  }

  void start_at(const Vector& x, std::vector<systems::Piece> pieces);
  void reweigh(const Vector& x);
  /// Factorises the last linearisation with one more row for each parameter. `detuning` is added to
  /// each multiplier's target, to keep the matrix regular at a branch point.
  bool factor(std::span<const Vector* const> rows, double detuning = 0);
  /// Then: the change that meets a `load`, Newton's correction, and the change that gives 1 in one
  /// of those rows.
  Vector response(Vector load);
  Vector correction();
  Vector direction(Index row);
  /// Where the system is nearly singular: its response to almost any load.
  Vector null_vector(const Vector& load = {});
  /// Of the last linearisation. With a `quick` effort, those that are tiny beside the product of
  /// the Jacobians are only its rounding.
  void find_multipliers(Effort effort, linalg::Spectrum& spectrum) const;
  double orientation(const continuation::Point& point) override;

  double tolerance_;
  std::unique_ptr<systems::Propagator> propagator_;
  systems::Propagator::Traits traits_;
  std::vector<systems::Piece> pieces_;
  std::vector<systems::Segment> segments_;
  flow::SampledOrbit sampled_;
  Vector linearised_at_;
  Vector residual_;
  Matrix matrix_;  // with the further rows; its unknowns are scaled by `sizes_`
  Vector sizes_;
  linalg::DenseSolver solver_;
};

}  // namespace furca::cycles
