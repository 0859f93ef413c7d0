#include "results/basin_data.hpp"

#include <utility>

#include "results/columns.hpp"
#include "results/json_writer.hpp"
#include "results/numbers.hpp"
#include "results/text.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {

std::string plain_words(const portrait::Portrait& portrait, const Basin& basin) {
  if (!basin.solution)
    return basin.kind == AttractorKind::unknown ? "undecided" : std::string(keyword(basin.kind));
  const Solution& solution = *basin.solution;
  std::string out = in_terms_of(portrait.dynamics, std::string(keyword(basin.kind)));
  std::string_view before = solution.min.empty() ? " at " : " with ";
  for (const std::size_t i : portrait.window.quantities) {
    out.append(std::exchange(before, ", ")).append(printable(portrait.names[i])).append(" = ");
    out += solution.min.empty() ? rounded(solution.values[i], 3)
                                : rounded(solution.min[i], 3) + ".." + rounded(solution.max[i], 3);
  }
  return out;
}

std::string basins_table(const portrait::Portrait& portrait, const Basins& map) {
  std::vector<Column> columns{
      {"Starts lead to", Alignment::left, {}}, {"Share"}, {"Error", Alignment::left, {}}};
  for (const Basin& basin : map.basins) {
    columns[0].cells.push_back(plain_words(portrait, basin));
    columns[1].cells.push_back(significant(basin.share, 3));
    columns[2].cells.push_back(basin.error > 0 ? error_bound(basin.error) : "");
  }
  return lay_out(columns, table_width);
}

std::string basins_json(const portrait::Portrait& portrait, const Basins& map) {
  JsonWriter json;
  const auto write_on_axes = [&](std::string_view key, const Values& values) {
    if (values.empty()) return;
    json.key(key).object([&] {
      for (const std::size_t i : portrait.window.quantities)
        json.key(portrait.names[i]).number(values[i]);
    });
  };
  json.object([&] {
    json.key("attractors").objects(map.basins, [&](const Basin& basin) {
      json.key("kind").text(keyword(basin.kind));
      json.key("share").number(basin.share);
      json.key("error").number(basin.error);
      if (!basin.solution) return;
      if (basin.solution->period) json.key("period").number(basin.solution->period);
      write_on_axes("state", basin.solution->values);
      write_on_axes("min", basin.solution->min);
      write_on_axes("max", basin.solution->max);
    });
  });
  return std::move(json).finish();
}

}  // namespace furca::results
