#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "furca/model.hpp"
#include "furca/options.hpp"
#include "sweep/record.hpp"
#include "sweep/sets.hpp"

namespace furca::sweep {

/// What a sweep computes: for each parameter set, its rows of the result.
class Study {
 public:
  /// Throws InputError for whatever would fail every set alike.
  Study(Model model, Options options, Sets sets);

  [[nodiscard]] const Sets& sets() const { return sets_; }
  /// The model and the options, as a model file.
  [[nodiscard]] const std::string& model_file() const { return model_file_; }
  /// The result's first line.
  [[nodiscard]] const std::string& header() const { return header_; }
  /// Those of the model, the options and the table, which no set repeats.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Where none was given: the range at the model's values. A set's own values may move it.
  [[nodiscard]] std::optional<Range> default_range() const { return default_range_; }

  /// What goes wrong with the set is in the record, and is not thrown.
  [[nodiscard]] Record compute(std::int64_t index) const;
  [[nodiscard]] Record failure(std::int64_t index, std::string_view cause) const;

 private:
  [[nodiscard]] Record record(std::int64_t index, const ParameterSet& set, Status status,
                              std::string_view points, std::string_view message) const;

  Model model_;
  Options options_;
  Sets sets_;
  std::vector<std::string> warnings_;
  std::optional<Range> default_range_;
  std::string model_file_;
  std::string point_header_;  // the first line of a diagram's points.csv
  std::string header_;
};

}  // namespace furca::sweep
