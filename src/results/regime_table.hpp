#pragma once

#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "results/columns.hpp"

namespace furca::results {

/// A stretch of the range, with its ends and what attracts there in words.
struct RegimeRow {
  Range range;
  std::string from;
  std::string to;
  std::string attractors;
};

/// At most a dozen rows. Neighbours that read the same are one row. Where there are still too
/// many, the narrowest neighbours share a row, which names what attracts in each of them.
std::vector<RegimeRow> regime_rows(const Diagram& diagram);

/// Those rows under their headings.
std::vector<Column> regime_columns(const Diagram& diagram);

/// A row for each kind of region, with a place in the largest. The diagram must have regions.
std::string region_table(const Diagram& diagram, TableFormat format = TableFormat::text);

/// As text. The diagram must have regimes.
std::string regime_table(const Diagram& diagram, TableFormat format = TableFormat::text);

}  // namespace furca::results
