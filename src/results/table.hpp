#pragma once

#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "results/columns.hpp"

namespace furca::results {

struct TableChoices {
  bool shows_all = false;  ///< or else only as many points as can be read
  /// Headings, or names of variables, observables and measures; "branch" too. Empty for the usual.
  std::vector<std::string> columns;
  TableFormat format = TableFormat::text;
};

/// The special points for people to read, with no more digits than their errors support, under a
/// title and above the regimes and the notes. Throws InputError for an unknown column.
std::string table(const Diagram& diagram, const TableChoices& choices = {});

/// The table's columns, with a cell for each special point. Empty ones are left out.
std::vector<Column> table_columns(const Diagram& diagram);

}  // namespace furca::results
