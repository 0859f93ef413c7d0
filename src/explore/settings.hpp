#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "continuation/engine.hpp"
#include "equilibria/forms.hpp"
#include "model/definition.hpp"
#include "model/scaled_system.hpp"

namespace furca::explore {

/// What is asked of a diagram in one parameter, or in two. It never changes, and may be shared by
/// threads.
class Settings {
 public:
  /// `scaled` has a range for each of the definition's variations that is studied.
  Settings(const model::Definition& definition, model::ScaledSystem scaled, const Options& options);

  [[nodiscard]] const model::Definition& definition() const { return *definition_; }
  [[nodiscard]] const model::ScaledSystem& scaled() const { return scaled_; }
  [[nodiscard]] const Options& options() const { return *options_; }
  /// The model's own value of the first parameter.
  [[nodiscard]] double given_value() const;
  [[nodiscard]] const model::Variation& variation(Index parameter = 0) const;
  /// What the user calls a `coordinate` of a parameter; see model::Gauge.
  [[nodiscard]] double value(double coordinate, Index parameter = 0) const {
    return variation(parameter).transform.value(coordinate);
  }
  /// The field's second and third derivatives, which are compiled once.
  [[nodiscard]] equilibria::Forms forms() const;

  /// The work of linearising one mesh interval; see Queue.
  [[nodiscard]] double interval_work() const;
  /// The remedy for what the work did not reach.
  [[nodiscard]] std::string more_effort() const;

  /// The two ends of each range, and then the report values.
  [[nodiscard]] const std::vector<continuation::Level>& levels() const { return levels_; }
  /// Those, and then in one parameter a derived level for each of the definition's conditions.
  [[nodiscard]] const std::vector<continuation::Level>& all_levels() const { return all_levels_; }
  /// A stretch of the range that is too short to be seen. Only decades count, so that a slightly
  /// different range gives the same diagram.
  [[nodiscard]] double invisible_width(double parameter) const;
  [[nodiscard]] bool is_end_of_range(Index level) const {
    return level < 2 * scaled_.parameter_count();
  }

  // Each `x` starts with the parameters.
  [[nodiscard]] bool is_in_range(const VectorView& x) const;
  [[nodiscard]] bool is_in_range(double parameter) const;
  /// Whether a branch that can go no further has as good as reached an end of a range. The model
  /// may well have no solution, or no value, on the end itself.
  [[nodiscard]] bool is_at_end_of_range(const VectorView& x) const;
  /// Whether a level lies strictly between `x` and `solution`.
  [[nodiscard]] bool has_level_between(const VectorView& x, const Solution& solution) const;

  /// Whether a solution lies outside the invariant non-negative region that holds `initial`.
  [[nodiscard]] bool is_outside(const continuation::Signature& signature) const;

  /// Such as "D = 0.4".
  [[nodiscard]] std::string at(double parameter) const;
  /// Such as "from D = 0.4 to 0.5", or "at D = 0.4".
  [[nodiscard]] std::string over(Range stretch) const;
  /// As `at`, with the second parameter, if the solution has one.
  [[nodiscard]] std::string at(const Solution& solution) const;
  /// Such as "the Hopf point at D = 0.4".
  [[nodiscard]] std::string name(PointType type, const Solution& solution) const;

 private:
  const model::Definition* definition_;
  model::ScaledSystem scaled_;
  const Options* options_;
  std::vector<continuation::Level> levels_;
  std::vector<continuation::Level> all_levels_;
  mutable std::once_flag has_forms_;
  mutable std::optional<equilibria::Forms> forms_;
};

/// Such as "cycles".
const char* plural_of(BranchKind kind);

/// For a diagram that only has to give starts and signs to another.
Options for_starts(Options options);
/// The share of the effort that it leaves.
inline constexpr double effort_for_starts = 0.25;

}  // namespace furca::explore
