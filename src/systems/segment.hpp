#pragma once

#include <optional>
#include <vector>

#include "continuation/problem.hpp"
#include "flow/sampled_orbit.hpp"
#include "linalg/dense.hpp"

// An orbit with jumps is a chain of segments: steps of a map, or flow segments from one event to
// the next. The unknowns of a segment are the scaled state that it starts from and, for a flow
// segment, the logarithm of its duration.
namespace furca::systems {

/// Which smooth function a segment is.
struct Piece {
  Index jump = 0;  ///< that ends it
  Vector modes;    ///< of a piecewise map

  bool operator==(const Piece&) const = default;
};

/// A segment, linearised.
struct Segment {
  /// The state that it leads to; for a flow segment, then the threshold at its end, which must be
  /// 0.
  Vector value;
  Matrix by_unknowns;
  Matrix by_parameters;
  flow::SampledOrbit sampled;  ///< with the jump at its end
  /// Each is positive while the segment is a true one. Of a map: its depth in the piece, for each
  /// switching surface. Of a flow segment: how fast it reaches its threshold, and how far it stays
  /// from firing an event on the way.
  std::vector<continuation::Test> margins;
  /// It passes through 0 where the Jacobian has a pole, and is near 1 far from one.
  double pole_factor = 1;
  bool has_arrived = false;  ///< whether a flow segment was linearised on its threshold

  /// The derivative of where it leads by where it starts. For a flow segment, that is its monodromy
  /// matrix times the saltation matrix, between the states just after two events.
  [[nodiscard]] Matrix jacobian() const {
    const Index n = sampled.dimension();
    if (by_unknowns.rows() == n) return by_unknowns;
    return by_unknowns.topLeftCorner(n, n) -
           by_unknowns.col(n).head(n).lazyProduct(by_unknowns.row(n).head(n)) / by_unknowns(n, n);
  }
  /// Multiplies `changes` at its start by that. `scratch` has their size.
  void carry(Matrix& changes, Matrix& scratch) const {
    const Index n = changes.rows();
    const Matrix reduced = by_unknowns.rows() == n ? Matrix() : jacobian();
    // Stored by columns, the factors change places.
    linalg::multiply(n, changes.data(), n, (reduced.size() > 0 ? reduced : by_unknowns).data(), n,
                     scratch.data());
    changes.swap(scratch);
  }
};

/// Computes the segments of one system.
class Propagator {
 public:
  struct Traits {
    Index unknowns = 0;  ///< of a segment
    continuation::Tuning tuning;
    double sample_accuracy = 0;  ///< of a segment's samples, as a share of its extent
    double face_margin = 0;      ///< by which one that lies in a face may cross it
    double step_in_turns = 0;  ///< the longest step along a branch, for each segment's share of one
    bool is_exact = false;     ///< to rounding, and so cheap
  };

  Propagator() = default;
  Propagator(const Propagator&) = delete;
  Propagator(Propagator&&) = delete;
  Propagator& operator=(const Propagator&) = delete;
  Propagator& operator=(Propagator&&) = delete;
  virtual ~Propagator() = default;

  [[nodiscard]] virtual Traits traits() const = 0;
  /// The error of a segment, in scaled variables.
  [[nodiscard]] virtual double noise() const = 0;
  /// The piece of a segment that starts at `start`, and is at `end` just before its jump.
  virtual Piece piece_of(const VectorView& start, const VectorView& end,
                         const VectorView& parameters) = 0;
  /// The piece in which a segment from `start` goes on, once one of its margins has vanished.
  virtual std::optional<Piece> piece_beyond(Piece piece, Index margin, const VectorView& start,
                                            const VectorView& parameters) = 0;
  /// False if it has no value.
  virtual bool linearise(const VectorView& unknowns, const VectorView& parameters,
                         const Piece& piece, Segment& segment) = 0;
};

}  // namespace furca::systems
