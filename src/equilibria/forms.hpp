#pragma once

#include <array>

#include "expr/program.hpp"
#include "model/probe.hpp"

namespace furca::equilibria {

/// The exact second and third derivatives of a field, along given directions.
class Forms {
 public:
  explicit Forms(const model::System& system);
  Forms(const Forms&) = delete;
  Forms(Forms&&) = delete;
  Forms& operator=(const Forms&) = delete;
  Forms& operator=(Forms&&) = delete;
  ~Forms() = default;

  /// Takes the parameters and the modes from `probe`.
  void move_to(const VectorView& state, const model::Probe& probe);

  /// B(u, v), and C(u, v, w).
  ComplexVector second(const ComplexVector& u, const ComplexVector& v);
  ComplexVector third(const ComplexVector& u, const ComplexVector& v, const ComplexVector& w);

 private:
  ComplexVector evaluate(std::span<const ComplexVector* const> directions);

  Index dimension_;
  Index first_direction_;
  expr::Program program_;  // B for the first two directions, then C
  expr::Evaluator<double> evaluator_;
};

}  // namespace furca::equilibria
