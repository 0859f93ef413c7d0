#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "figures/figure.hpp"
#include "figures/typeset.hpp"
#include "results/json_writer.hpp"

namespace furca::figures {

/// What the figure shows, without any inset, for another program to draw. Coordinates are values,
/// also on a logarithmic axis.
std::string figure_json(const Figure& figure);
std::string sheet_json(const Sheet& sheet);

// These write members of an object, for the report too.
void write_runs(results::JsonWriter& json, std::string_view key, const std::vector<TextRun>& runs);
void write_pen(results::JsonWriter& json, const Pen& pen);
void write_wash(results::JsonWriter& json, const Wash& wash);

}  // namespace furca::figures
