#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "furca/model.hpp"
#include "sweep/axis.hpp"
#include "sweep/digest.hpp"
#include "sweep/parameter_set.hpp"
#include "sweep/table.hpp"

namespace furca::sweep {

/// Every row of a table with every point of a grid, each made when it is asked for. The table
/// changes slowest, and the last axis fastest.
class Sets {
 public:
  /// Throws InputError for a bad table, a name that is repeated or not the model's, and too many
  /// sets.
  Sets(const Model& model, const std::optional<TableFile>& file, std::vector<Axis> axes);

  /// The keys of ParameterSet::values, in the user's order, and the headings of its labels.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }

  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] ParameterSet at(std::int64_t index) const;

  [[nodiscard]] Digest digest() const;
  [[nodiscard]] std::vector<std::string> warnings() const {
    return table_ ? table_->warnings() : std::vector<std::string>();
  }

 private:
  std::optional<Table> table_;
  std::vector<Axis> axes_;
  std::vector<std::string> names_;
  std::vector<std::string> labels_;
  std::int64_t size_ = 1;
};

}  // namespace furca::sweep
