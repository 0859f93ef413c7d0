#pragma once

#include <optional>
#include <vector>

#include "expr/program.hpp"
#include "model/system.hpp"

namespace furca::model {

/// The jumps of a System, compiled. The inputs of each program are the state and the parameters, in
/// the model's units. It may be shared by threads.
struct JumpField {
  explicit JumpField(const System& system);

  /// Each jump's threshold, then their rates along the flow, then the field.
  expr::Program watch;
  std::vector<expr::Program> images;
  /// For each event: the derivatives of its images and then of its threshold, row by row.
  std::vector<expr::Program> derivatives;
};

/// Evaluates jumps in variables that are divided by their scales.
class JumpProbe {
 public:
  JumpProbe(const JumpField& field, Vector scales);

  [[nodiscard]] Index count() const { return std::ssize(images_); }
  void set_parameters(const VectorView& parameters) { parameters_ = parameters; }

  /// Sets the three that follow.
  void watch(const VectorView& at);
  [[nodiscard]] double threshold(Index jump) const { return *watch_.output(jump); }
  [[nodiscard]] double approach(Index jump) const { return *watch_.output(count() + jump); }
  [[nodiscard]] const Vector& rates() const { return rates_; }

  /// Replaces `state` with its image under one jump.
  void apply(Index jump, Vector& state);
  /// A row for each image and a last one for the threshold; a column for each component and each
  /// parameter.
  const RowMajorMatrix& derivatives(Index jump, const VectorView& at);

  /// Applies an event, and those whose conditions that turns true. With `chain`, it also gives the
  /// derivatives of all that, as `derivatives` does. False if they set each other off without end.
  bool fire(Index jump, Vector& state, Matrix* chain = nullptr);
  /// After `watch`, on a state that `fire` gave or any other: whether the event's condition holds,
  /// or is just about to if the state lies on the threshold.
  [[nodiscard]] bool holds(Index jump, double blur = 0) const {
    return std::abs(threshold(jump)) > blur ? threshold(jump) > 0 : approach(jump) > 0;
  }

 private:
  void run(expr::Evaluator<double>& evaluator, const VectorView& at);

  Vector scales_;
  Vector parameters_;
  expr::Evaluator<double> watch_;
  std::vector<expr::Evaluator<double>> images_;
  std::vector<expr::Evaluator<double>> derivatives_;
  Vector rates_;
  RowMajorMatrix matrix_;
};

}  // namespace furca::model
