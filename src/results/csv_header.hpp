#pragma once

#include <initializer_list>
#include <string>
#include <unordered_set>
#include <vector>

#include "furca/diagram.hpp"
#include "results/csv_writer.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {

/// A header row. The model's names stay as they are; one of furca's own headings that would repeat
/// another gets an underscore after it.
class CsvHeader {
 public:
  explicit CsvHeader(std::vector<std::string> quantities)
      : quantities_(std::move(quantities)), taken_(quantities_.begin(), quantities_.end()) {}

  explicit CsvHeader(const Diagram& diagram) : CsvHeader(quantity_names(diagram)) {
    parameters_.push_back(diagram.parameter);
    if (diagram.second) parameters_.push_back(diagram.second->name);
    taken_.insert(parameters_.begin(), parameters_.end());
    measures_ = diagram.measures;
    taken_.insert(measures_.begin(), measures_.end());
  }

  /// What one of furca's own headings becomes.
  std::string claim(std::string heading) {
    while (!taken_.insert(heading).second) heading += '_';
    return heading;
  }

  void add_parameters() {
    headings_.insert(headings_.end(), parameters_.begin(), parameters_.end());
  }

  void add_first_parameter() { headings_.push_back(parameters_.front()); }

  void add_quantities() {
    headings_.insert(headings_.end(), quantities_.begin(), quantities_.end());
  }

  void add_measures() { headings_.insert(headings_.end(), measures_.begin(), measures_.end()); }

  void add(std::initializer_list<std::string> headings) {
    for (const std::string& heading : headings) headings_.push_back(claim(heading));
  }

  void add_extremes() {
    for (const std::string& name : quantities_) add({name + "_min", name + "_max"});
  }

  /// A writer that holds the header, with room for `rows` more.
  [[nodiscard]] CsvWriter start(std::size_t rows) const {
    CsvWriter csv((rows + 1) * headings_.size());
    for (const std::string& heading : headings_) csv.text(heading);
    csv.end_row();
    return csv;
  }

 private:
  std::vector<std::string> parameters_;
  std::vector<std::string> quantities_;
  std::vector<std::string> measures_;
  std::unordered_set<std::string> taken_;
  std::vector<std::string> headings_;
};

}  // namespace furca::results
