#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "explore/monitor.hpp"
#include "search/pilots.hpp"

namespace furca::explore {

/// The reduced system of a model and its scales, as the flow from `initial` has shaped them: that
/// says which variable a total is to determine, and how large each one is.
class Scaling {
 public:
  /// Without `options.search` there are no pilots, and the first guesses stand. With a
  /// `pattern`, totals determine the same variables as they do there.
  Scaling(const model::Definition& definition, const Options& options, Monitor& monitor,
          const Scaling* pattern = nullptr);

  [[nodiscard]] const model::ScaledSystem& scaled() const { return scaled_; }
  [[nodiscard]] const std::vector<search::Pilot>& pilots() const { return pilots_; }
  /// The values that are asked for: the model's own, if it is in the range, and the reports.
  [[nodiscard]] const std::vector<double>& asked() const { return asked_; }
  /// The model with all its variables; nothing if it is too large to be simulated.
  const std::optional<search::Whole>& whole();

 private:
  /// A system with its compiled fields.
  struct Compiled {
    explicit Compiled(std::unique_ptr<model::System> made)
        : system(std::move(made)), fields(*system) {}

    std::unique_ptr<model::System> system;
    model::Fields fields;
  };

  void reduce(const model::Reduction& reduction);
  /// Whether a total determines a variable that turns out to be far smaller than another in it.
  [[nodiscard]] bool has_poor_dependent(const std::vector<double>& sizes) const;

  const model::Definition* definition_;
  const Options* options_;
  Monitor* monitor_;
  std::shared_ptr<Compiled> reduced_;
  std::shared_ptr<Compiled> unreduced_;
  std::shared_ptr<const model::SymmetryGroup> symmetry_;
  model::ScaledSystem scaled_;
  std::optional<search::Whole> whole_;
  std::vector<search::Pilot> pilots_;
  std::vector<double> asked_;
};

}  // namespace furca::explore
