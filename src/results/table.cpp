#include "results/table.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "furca/errors.hpp"
#include "results/arrays.hpp"
#include "results/magnitude.hpp"
#include "results/notes.hpp"
#include "results/numbers.hpp"
#include "results/regime_table.hpp"
#include "results/selection.hpp"
#include "results/text.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

using Points = std::span<const SpecialPoint* const>;

/// Rows that can be read without scrolling far.
constexpr std::size_t most_rows = 40;

std::string span_of(const std::string& name, Range range) {
  return printable(name) + " from " + exact(range.low) + " to " + exact(range.high);
}

std::string title(const Diagram& diagram) {
  std::string out = printable(diagram.name) + ": " + span_of(diagram.parameter, diagram.range);
  if (diagram.second) out += ", " + span_of(diagram.second->name, diagram.second->range);
  return out + '\n';
}

/// A value without an error is one that the user gave.
std::string parameter_cell(std::optional<double> value, std::optional<double> error) {
  if (!value) return "";
  return error && *error != 0 ? within_error(*value, *error) : rounded(*value, 15);
}

std::string error_cell(std::optional<double> error) {
  return error && *error != 0 ? error_bound(*error) : "";
}

std::string winding_cell(const SpecialPoint& point) {
  std::string out;
  for (const int turns : point.solution.winding)
    out += (out.empty() ? "" : ", ") + std::to_string(turns);
  return std::ranges::any_of(point.solution.winding, [](int turns) { return turns != 0; }) ? out
                                                                                           : "";
}

std::string period_cell(const Diagram& diagram, const SpecialPoint& point) {
  const auto& period = point.solution.period;
  if (period && is_discrete(diagram.dynamics)) return exact(*period);
  return period ? significant(*period, supported_digits(point.relative_error)) : "";
}

std::string quantity_cell(const SpecialPoint& point, std::size_t quantity, double magnitude) {
  const Solution& solution = point.solution;
  const int digits = supported_digits(point.relative_error);
  if (solution.min.empty()) {
    return significant(without_noise(solution.values[quantity], point, magnitude), digits);
  }
  const double min = solution.min[quantity];
  const double max = solution.max[quantity];
  if (without_noise(std::max(-min, max), point, magnitude) == 0) return "0";
  // A tiny end of a cycle that keeps its sign is real: predators and prey pass very close to zero.
  const bool keeps_sign = point.saddles.empty() && (min > 0 || max < 0);
  const auto end = [&](double value) {
    return significant(keeps_sign ? value : without_noise(value, point, magnitude), digits);
  };
  const std::string low = end(min);
  const std::string high = end(max);
  return low == high ? low : low + ".." + high;
}

/// From the least to the greatest value that any element has.
std::string array_cell(const SpecialPoint& point, const Array& array, std::size_t first,
                       double magnitude) {
  const Solution& solution = point.solution;
  const bool is_steady = solution.min.empty();
  Range span{HUGE_VAL, -HUGE_VAL};
  for (const std::size_t member : array.members) {
    span.low = std::fmin(span.low, (is_steady ? solution.values : solution.min)[first + member]);
    span.high = std::fmax(span.high, (is_steady ? solution.values : solution.max)[first + member]);
  }
  if (span.low > span.high) return "";
  const int digits = supported_digits(point.relative_error);
  const std::string low = significant(without_noise(span.low, point, magnitude), digits);
  const std::string high = significant(without_noise(span.high, point, magnitude), digits);
  return low == high ? low : low + ".." + high;
}

std::string copies_cell(const SpecialPoint& point) {
  return point.copies > 1 ? std::to_string(point.copies) : "";
}

bool is_set_aside(const Diagram& diagram, std::size_t quantity) {
  return quantity < diagram.variables.size() &&
         std::ranges::all_of(diagram.points, [&](const SpecialPoint& point) {
           return std::isnan(point.solution.values[quantity]);
         });
}

std::string left_out(const std::vector<std::string>& names, const std::string& noun) {
  if (arrays_in(names).size() <= max_listed) return "";
  return "The first " + std::to_string(max_listed) + " of " +
         std::to_string(arrays_in(names).size()) + ' ' + noun +
         " are shown; points.csv has them all.\n";
}

/// With `is_whole`, all that the model could have; otherwise those that say something.
std::vector<Column> columns_for(const Diagram& diagram, Points points, bool is_whole,
                                bool has_branches) {
  std::vector<Column> columns;
  const auto add = [&](const std::string& heading, Alignment alignment, const auto& cell_of) {
    Column column{heading, alignment, {}};
    for (const SpecialPoint* point : points) column.cells.push_back(cell_of(*point));
    if (is_whole || !std::ranges::all_of(column.cells, &std::string::empty))
      columns.push_back(std::move(column));
  };
  add("Label", Alignment::left, [](const SpecialPoint& point) { return point.label; });
  add("Type", Alignment::left,
      [&](const SpecialPoint& point) { return plain_words(diagram, point); });
  add("Copies", Alignment::decimal_point, copies_cell);
  if (has_branches) {
    add("Branch", Alignment::decimal_point,
        [](const SpecialPoint& point) { return std::to_string(point.branch); });
  }
  add(diagram.parameter, Alignment::decimal_point, [](const SpecialPoint& point) {
    return parameter_cell(point.solution.parameter, point.error);
  });
  add("Error", Alignment::left, [](const SpecialPoint& point) { return error_cell(point.error); });
  if (diagram.second) {
    add(diagram.second->name, Alignment::decimal_point, [](const SpecialPoint& point) {
      return parameter_cell(point.solution.second_parameter, point.second_error);
    });
    add("Error", Alignment::left,
        [](const SpecialPoint& point) { return error_cell(point.second_error); });
  }
  add("Period", Alignment::decimal_point,
      [&](const SpecialPoint& point) { return period_cell(diagram, point); });
  add("Turns", Alignment::decimal_point, winding_cell);
  for (std::size_t k = 0; k < diagram.measures.size(); ++k) {
    add(diagram.measures[k], Alignment::decimal_point, [k](const SpecialPoint& point) {
      const std::vector<double>& values = point.solution.measures;
      if (values.empty() || !std::isfinite(values[k])) return std::string();
      return rounded(values[k], supported_digits(point.relative_error));
    });
  }

  const auto add_quantities = [&](const std::vector<std::string>& names, std::size_t first) {
    std::vector<Array> arrays = arrays_in(names);
    if (!is_whole) arrays.resize(std::min(arrays.size(), max_listed));
    for (const Array& array : arrays) {
      if (!is_whole && is_set_aside(diagram, first + array.members[0])) continue;
      const std::size_t largest = std::ranges::max(
          array.members, {}, [&](std::size_t i) { return typical_magnitude(diagram, first + i); });
      const double magnitude = magnitude_for_noise(diagram, first + largest);
      if (array.is_indexed) {
        add(array.name, Alignment::decimal_point,
            [&](const SpecialPoint& point) { return array_cell(point, array, first, magnitude); });
        if (!is_whole) continue;
      }
      for (const std::size_t i : array.members) {
        add(names[i], Alignment::decimal_point,
            [&](const SpecialPoint& point) { return quantity_cell(point, first + i, magnitude); });
      }
    }
  };
  add_quantities(diagram.variables, 0);
  add_quantities(diagram.observables, diagram.variables.size());
  return columns;
}

/// The model's own names win over furca's headings, which may be in any case.
std::vector<Column> picked(const std::vector<Column>& all, std::span<const std::string> names) {
  std::vector<Column> columns;
  for (const std::string& name : names) {
    auto found = std::ranges::find(all, name, &Column::heading);
    if (found == all.end()) {
      found = std::ranges::find(all, expr::ascii_lower(name), [](const Column& column) {
        return expr::ascii_lower(column.heading);
      });
    }
    if (found == all.end()) {
      std::vector<std::string_view> known;
      known.reserve(all.size());
      for (const Column& column : all) known.emplace_back(column.heading);
      throw InputError("--columns: there is no column " + expr::quote(name) +
                       expr::suggestion(name, known));
    }
    columns.push_back(*found);
  }
  return columns;
}

std::vector<Column> chosen_columns(const Diagram& diagram, Points points,
                                   const TableChoices& choices) {
  if (!choices.columns.empty())
    return picked(columns_for(diagram, points, true, true), choices.columns);
  const auto names_branch = [](const Doubt& doubt) {
    return doubt.branch &&
           doubt.message.find("branch " + std::to_string(*doubt.branch)) != std::string::npos;
  };
  return columns_for(diagram, points, false, std::ranges::any_of(diagram.doubts, names_branch));
}

}  // namespace

std::vector<Column> table_columns(const Diagram& diagram) {
  std::vector<const SpecialPoint*> all;
  all.reserve(diagram.points.size());
  for (const SpecialPoint& point : diagram.points) all.push_back(&point);
  return columns_for(diagram, all, false, false);
}

std::string table(const Diagram& diagram, const TableChoices& choices) {
  const TableFormat format = choices.format;
  const auto points = chosen_points(diagram, choices.shows_all ? diagram.points.size() : most_rows);
  std::string out = set_prose(title(diagram), format) + '\n';
  std::string below;
  if (points.empty()) {
    out += "No special points were found.\n";
  } else {
    out += set_table(chosen_columns(diagram, points, choices), format, table_width);
    if (choices.columns.empty()) {
      below =
          left_out(diagram.variables, "variables") + left_out(diagram.observables, "observables");
    }
  }
  const auto originals = std::ranges::count(diagram.points, "", &SpecialPoint::copy_of);
  if (std::ssize(points) < originals) {
    below += "There are " + std::to_string(originals - std::ssize(points)) +
             " more points; --all prints them, and points.csv has them all.\n";
  }
  if (!diagram.regimes.empty()) out += '\n' + regime_table(diagram, format);
  if (!diagram.regions.empty()) out += '\n' + region_table(diagram, format);
  below += notes(diagram, points);
  return below.empty() ? out : out + '\n' + set_prose(below, format);
}

}  // namespace furca::results
