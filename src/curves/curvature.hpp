#pragma once

#include <memory>

#include "expr/program.hpp"
#include "model/evaluator.hpp"

namespace furca::curves {

/// The exact gradient of `left . (J right + P shift)`, where J and P are a field's derivatives by
/// the state and by the parameters, in the model's units.
class Curvature {
 public:
  explicit Curvature(const model::Field& field);

  /// By the parameters, then by the state. The parameters and the modes are those of `evaluator`.
  Vector gradient(const VectorView& state, const model::FieldEvaluator& evaluator,
                  const Vector& left, const Vector& right, const Vector& shift);

 private:
  const model::Field* field_;
  // The rates of change of the pattern's entries, then of each f_p. Copies share it.
  std::shared_ptr<const expr::Program> program_;
  expr::Evaluator<double> evaluator_;
};

}  // namespace furca::curves
