#pragma once

#include "formats/draft.hpp"

namespace furca::formats {

/// The numbers of a table as spreadsheets and scripts save it: between commas, semicolons, tabs or
/// blanks, with or without headings above and beside them. `file` is named in `model`, and lies in
/// its folder or below. Throws InputError.
Table read_number_table(const Source& model, const Written& file);

}  // namespace furca::formats
