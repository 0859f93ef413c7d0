#pragma once

#include <vector>

#include "cycles/condenser.hpp"
#include "cycles/floquet.hpp"
#include "cycles/piecewise.hpp"
#include "model/evaluator.hpp"

namespace furca::cycles {

/// Multipliers for a cycle whose mesh resolves the orbit, but not the fast modes around it. Gauss
/// collocation does not damp those, so the variational equation is solved again, by the Radau
/// method on subdivided intervals.
class Variational {
 public:
  Variational(const model::Field& field, const Tableau& tableau);

  struct Request {
    /// Each interval's duration times its fastest rate, and times that of its lasting modes.
    const Vector* stiffness = nullptr;
    const Vector* liveliness = nullptr;
    double log_volume = 0;
    Effort effort = Effort::quick;
  };

  /// Returns the number of pieces that it took.
  double multipliers(const Piecewise& layout, const Vector& x, const Request& request,
                     linalg::Spectrum& spectrum);

 private:
  struct Piece {
    Index interval;
    double from;  // within the interval
    double length;
  };

  /// Returns false if that would take too many pieces. `may_regrow` is set if some mode is damped
  /// too little, and could grow back far enough for that to matter.
  bool subdivide(const Piecewise& layout, const Vector& x, const Request& request,
                 bool& may_regrow);
  /// For each interval, the duration times the fastest rate of a mode that does not die at once.
  /// Returns the logarithm of the most that a mode could grow.
  double lasting_modes(const Piecewise& layout, const Vector& x, Vector& stiffness);
  void condense_group(const Piecewise& layout, const Vector& x, Index first);

  const Tableau* radau_;
  model::FieldEvaluator evaluator_;
  Condenser condenser_;
  Floquet floquet_;
  std::vector<Piece> pieces_;
  std::vector<Pack> responses_;
  std::vector<Pack> rises_;        // of the stage values above the starts of their intervals
  std::vector<double> exploding_;  // the logarithms of multipliers that the pieces do not follow
  Vector counts_;
  Matrix directions_;
  RowMajorMatrix map_;
};

}  // namespace furca::cycles
