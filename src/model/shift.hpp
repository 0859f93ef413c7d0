#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/definition.hpp"

namespace furca::model {

/// Tells what adding a constant to one symbol, a variable or time, does to a model's expressions.
/// The varied parameters have general values.
class ShiftProbe {
 public:
  /// The parameters' formulas must be written out.
  /// Unless `varies`, all have the model's own values.
  explicit ShiftProbe(Definition& model, bool varies = true);

  /// A shift that moves every sine, cosine and tangent whose argument is linear in the symbol by a
  /// multiple of pi.
  struct HalfTurn {
    double value = 0;
    expr::NodeId formula = expr::no_node;  ///< of the parameters
  };
  /// The least one. Nothing if there is no such argument, or their slopes have no common measure.
  std::optional<HalfTurn> half_turn(std::span<const expr::NodeId> roots, std::ptrdiff_t symbol);

  /// The constant that `shift` adds to each of `roots`, as follows from their form alone; NaN where
  /// it does anything else. Sampling could not tell, since a stimulus may begin at any time.
  [[nodiscard]] std::vector<double> changes(std::span<const expr::NodeId> roots,
                                            std::ptrdiff_t symbol, double shift) const;

  /// Whether `shift` leaves `roots` as they are all along `period`, which they are known to have.
  /// That finds a shorter period than their form shows, such as that of a squared sine.
  [[nodiscard]] bool repeats_after(std::span<const expr::NodeId> roots, std::ptrdiff_t symbol,
                                   double shift, double period) const;

  [[nodiscard]] double general_value(expr::NodeId formula) const;
  /// Nothing unless `formula` depends only on parameters that are not varied.
  [[nodiscard]] std::optional<double> fixed_value(expr::NodeId formula) const;

 private:
  [[nodiscard]] bool is_parameter(std::ptrdiff_t symbol) const;

  Definition* model_;
  std::vector<double> symbols_;
};

/// Whether `value` is a whole multiple of `unit`, up to rounding.
bool is_multiple(double value, double unit);

}  // namespace furca::model
