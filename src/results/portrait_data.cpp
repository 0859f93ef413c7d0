#include "results/portrait_data.hpp"

#include <cmath>

#include "results/columns.hpp"
#include "results/csv_header.hpp"

namespace furca::results {

using portrait::EquilibriumType;
using portrait::Path;

std::string_view plain_words(EquilibriumType type) {
  switch (type) {
    case EquilibriumType::stable_node: return "stable node";
    case EquilibriumType::stable_focus: return "stable focus";
    case EquilibriumType::unstable_node: return "unstable node";
    case EquilibriumType::unstable_focus: return "unstable focus";
    case EquilibriumType::saddle: return "saddle";
    case EquilibriumType::undecided: break;
  }
  return "degenerate equilibrium";
}

std::string_view plain_words(Path::Kind kind) {
  if (kind == Path::Kind::trajectory) return "trajectory";
  if (kind == Path::Kind::iterates) return "iterates";
  return kind == Path::Kind::stable_separatrix ? "stable separatrix" : "unstable separatrix";
}

std::string portrait_csv(const portrait::Portrait& portrait) {
  CsvHeader header(portrait.names);
  header.add({"curve", "kind", "t"});
  header.add_quantities();
  CsvWriter csv = header.start(0);
  int number = 0;
  const auto add = [&](std::string_view kind, const Orbit& orbit) {
    ++number;
    for (std::size_t i = 0; i < orbit.values.size(); ++i) {
      csv.text(std::to_string(number));
      csv.text(kind);
      csv.number(orbit.times.empty() ? std::nullopt : std::optional(orbit.times[i]));
      csv.numbers(orbit.values[i]);
      csv.end_row();
    }
  };
  for (const auto& [type, values] : portrait.equilibria) add(plain_words(type), {{}, {values}});
  for (const auto& cycle : portrait.cycles) {
    add(plain_words(BranchKind::cycle, cycle.solution.stability), cycle.orbit);
  }
  for (const auto& [kind, orbit] : portrait.paths) add(plain_words(kind), orbit);
  for (const auto& [axis, points] : portrait.nullclines) {
    add(portrait.names[portrait.window.quantities.at(axis)] + "-nullcline", {{}, points});
  }
  return std::move(csv).finish();
}

std::string portrait_table(const portrait::Portrait& portrait) {
  if (portrait.equilibria.empty() && portrait.cycles.empty()) return "";
  std::vector<Column> columns{{"Type", Alignment::left}};
  for (const auto& equilibrium : portrait.equilibria) {
    columns[0].cells.emplace_back(plain_words(equilibrium.type));
  }
  for (const auto& cycle : portrait.cycles) {
    columns[0].cells.push_back(plain_words(BranchKind::cycle, cycle.solution.stability));
  }
  for (const std::size_t axis : {0U, 1U}) {
    const std::size_t quantity = portrait.window.quantities.at(axis);
    const Range shown = portrait.window.ranges.at(axis);
    Column& column = columns.emplace_back(Column{portrait.names[quantity]});
    for (const auto& equilibrium : portrait.equilibria) {
      const double value = equilibrium.values[quantity];
      const bool is_noise = std::abs(value) < 1e-13 * (shown.high - shown.low);
      column.cells.push_back(significant(is_noise ? 0 : value, value_digits));
    }
    for (const auto& cycle : portrait.cycles) {
      const Solution& solution = cycle.solution;
      const int digits = supported_digits(cycle.relative_error);
      column.cells.push_back(significant(solution.min[quantity], digits) + ".." +
                             significant(solution.max[quantity], digits));
    }
  }
  if (!portrait.cycles.empty()) {
    Column& column = columns.emplace_back(Column{"Period"});
    column.cells.resize(portrait.equilibria.size());
    for (const auto& cycle : portrait.cycles) {
      column.cells.push_back(
          significant(cycle.orbit.times.back(), supported_digits(cycle.relative_error)));
    }
  }
  return lay_out(columns, table_width);
}

}  // namespace furca::results
