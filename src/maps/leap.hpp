#pragma once

#include <memory>
#include <vector>

#include "continuation/problem.hpp"
#include "flow/trace.hpp"
#include "model/frame.hpp"

// An orbit with jumps is a chain of leaps: steps of a map, or flights from one event to the next.
// The unknowns of a leap are the scaled state that it starts from and, for a flight, the logarithm
// of its duration.
namespace furca::maps {

/// Which smooth function a leap is.
struct Piece {
  Index jump = 0;  ///< that ends it
  Vector modes;    ///< of a piecewise map

  bool operator==(const Piece&) const = default;
};

/// A leap, linearised.
struct Leap {
  /// The state that it leads to; for a flight, then the threshold at its end, which must be 0.
  Vector value;
  Matrix by_unknowns;
  Matrix by_parameters;
  flow::Trace trace;  ///< with the jump at its end
  /// Each is positive while the leap is a true one. Of a map: its depth in the piece, for each
  /// switching surface. Of a flight: how fast it reaches its threshold, and how far it stays from
  /// firing an event on the way.
  std::vector<continuation::Test> margins;
  bool has_arrived = false;  ///< whether a flight was linearised on its threshold

  /// The derivative of where it leads by where it starts. For a flight, that is its monodromy
  /// matrix times the saltation matrix, between the states just after two events.
  [[nodiscard]] Matrix jacobian() const;
};

/// Computes the leaps of one system.
class Leaper {
 public:
  Leaper() = default;
  Leaper(const Leaper&) = delete;
  Leaper(Leaper&&) = delete;
  Leaper& operator=(const Leaper&) = delete;
  Leaper& operator=(Leaper&&) = delete;
  virtual ~Leaper() = default;

  /// The error of a leap, in scaled variables.
  [[nodiscard]] virtual double noise() const = 0;
  /// The piece of a leap that starts at `start`, and is at `end` just before its jump.
  virtual Piece piece_of(const VectorView& start, const VectorView& end,
                         const VectorView& parameters) = 0;
  /// False if it has no value.
  virtual bool linearise(const VectorView& unknowns, const VectorView& parameters,
                         const Piece& piece, Leap& leap) = 0;
};

/// A flight is integrated to `tolerance`. `frame` must outlive the result.
std::unique_ptr<Leaper> make_leaper(const model::Frame& frame, double tolerance);
std::unique_ptr<Leaper> make_flier(const model::Frame& frame, double tolerance);

}  // namespace furca::maps
