#include <algorithm>
#include <charconv>
#include <limits>
#include <optional>

#include "expr/spelling.hpp"
#include "furca/errors.hpp"
#include "results/csv_header.hpp"
#include "results/result_reader.hpp"

namespace furca::results {
namespace {

/// The rows of a branch's file, whose cells are never quoted.
class Rows {
 public:
  explicit Rows(std::string_view text) : rest_(text) {
    if (!next()) fail("there is no header");
    headings_ = cells_;
  }

  /// Moves on to the next row, if there is one.
  bool next() {
    ++line_;
    if (rest_.empty()) return false;
    const std::size_t end = rest_.find('\n');
    if (end == std::string_view::npos) fail("the line is cut short");
    std::string_view row = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    if (row.ends_with('\r')) row.remove_suffix(1);
    cells_.clear();
    for (std::size_t comma = 0; comma != std::string_view::npos; row.remove_prefix(comma + 1)) {
      comma = row.find(',');
      cells_.push_back(row.substr(0, comma));
    }
    if (line_ > 1 && cells_.size() != headings_.size()) fail("the cells do not match the header");
    return true;
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view heading) const {
    const auto found = std::ranges::find(headings_, heading);
    if (found == headings_.end()) return std::nullopt;
    return static_cast<std::size_t>(found - headings_.begin());
  }

  [[nodiscard]] std::size_t column(std::string_view heading) const {
    if (const auto found = find(heading)) return *found;
    fail("there is no column " + expr::quote(heading));
  }

  [[nodiscard]] std::string_view text(std::size_t column) const { return cells_[column]; }

  /// NaN for an empty cell.
  [[nodiscard]] double number(std::size_t column) const {
    const std::string_view cell = cells_[column];
    double value = std::numeric_limits<double>::quiet_NaN();
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
    if (!cell.empty() && (error != std::errc() || end != cell.data() + cell.size())) {
      fail(expr::quote(cell) + " is not a number");
    }
    return value;
  }

  [[nodiscard]] Values numbers(const std::vector<std::size_t>& columns) const {
    Values values;
    for (const std::size_t column : columns) values.push_back(number(column));
    return values;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("line " + std::to_string(line_) + " is damaged: " + cause +
                     "; run the model again");
  }

 private:
  std::string_view rest_;
  std::size_t line_ = 0;
  std::vector<std::string_view> headings_;
  std::vector<std::string_view> cells_;
};

struct Columns {
  Columns(const Diagram& diagram, const Branch& branch, const Rows& rows)
      : parameter(rows.column(diagram.parameter)) {
    if (diagram.second) second_parameter = rows.column(diagram.second->name);
    CsvHeader header(diagram);
    period = rows.find(header.claim("period"));
    for (const std::string& name : quantity_names(diagram)) {
      if (!holds_cycles(branch)) values.push_back(rows.column(name));
      const std::string lowest = header.claim(name + "_min");
      const std::string highest = header.claim(name + "_max");
      // The first quantity tells whether a curve has extremes.
      if (!holds_cycles(branch) && min.empty() && (values.size() > 1 || !rows.find(lowest)))
        continue;
      min.push_back(rows.column(lowest));
      max.push_back(rows.column(highest));
    }
    if (values.empty()) values = max;
    for (const std::string& name : diagram.measures) measures.push_back(rows.column(name));
    if (!branch.curve_of) stable = rows.column(header.claim("stable"));
    criticality = rows.find(header.claim("criticality"));
    lyapunov = rows.find(header.claim("lyapunov"));
  }

  std::size_t parameter;
  std::optional<std::size_t> second_parameter;
  std::optional<std::size_t> period;
  std::optional<std::size_t> stable;
  std::optional<std::size_t> criticality;
  std::optional<std::size_t> lyapunov;
  std::vector<std::size_t> values;
  std::vector<std::size_t> min;
  std::vector<std::size_t> max;
  std::vector<std::size_t> measures;
};

Stability stability_in(const Rows& rows, std::size_t column) {
  const std::string_view cell = rows.text(column);
  if (cell.empty()) return Stability::undecided;
  if (cell != "true" && cell != "false") rows.fail(expr::quote(cell) + " is not true or false");
  return cell == "true" ? Stability::stable : Stability::unstable;
}

std::optional<Criticality> criticality_named(std::string_view word) {
  using enum Criticality;
  for (const Criticality criticality : {subcritical, supercritical, degenerate}) {
    if (keyword(criticality) == word) return criticality;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Solution> parse_branch(const Diagram& diagram, const Branch& branch,
                                   std::string_view text) {
  Rows rows(text);
  const Columns columns(diagram, branch, rows);
  const auto optional_number = [&](std::optional<std::size_t> column) -> std::optional<double> {
    if (!column || rows.text(*column).empty()) return std::nullopt;
    return rows.number(*column);
  };
  std::vector<Solution> solutions;
  while (rows.next()) {
    Solution& solution = solutions.emplace_back();
    solution.parameter = rows.number(columns.parameter);
    solution.second_parameter = optional_number(columns.second_parameter);
    solution.period = optional_number(columns.period);
    solution.values = rows.numbers(columns.values);
    solution.min = rows.numbers(columns.min);
    solution.max = rows.numbers(columns.max);
    solution.measures = rows.numbers(columns.measures);
    solution.lyapunov = optional_number(columns.lyapunov);
    if (columns.stable) solution.stability = stability_in(rows, *columns.stable);
    if (columns.criticality)
      solution.criticality = criticality_named(rows.text(*columns.criticality));
  }
  if (solutions.empty()) rows.fail("there are no solutions");
  return solutions;
}

std::vector<Iterates> parse_iterates(const Diagram& diagram, std::string_view text) {
  Rows rows(text);
  const std::size_t parameter = rows.column(diagram.parameter);
  std::vector<std::size_t> columns;
  for (const std::string& name : quantity_names(diagram)) columns.push_back(rows.column(name));
  std::vector<Iterates> all;
  while (rows.next()) {
    if (all.empty() || all.back().parameter != rows.number(parameter))
      all.push_back({rows.number(parameter)});
    all.back().values.push_back(rows.numbers(columns));
  }
  return all;
}

std::vector<Solution> parse_trajectory(const Diagram& diagram, std::string_view text) {
  Rows rows(text);
  const auto parameter = rows.find(diagram.parameter);
  if (!parameter) {
    throw InputError("it has no column " + expr::quote(diagram.parameter) +
                     "; give what `furca simulate` prints for the model in which that moves");
  }
  const auto second = diagram.second ? rows.find(diagram.second->name) : std::nullopt;
  std::vector<std::optional<std::size_t>> columns;
  for (const std::string& name : quantity_names(diagram)) columns.push_back(rows.find(name));
  std::vector<Solution> states;
  while (rows.next()) {
    Solution& state = states.emplace_back(Solution{rows.number(*parameter)});
    if (second) state.second_parameter = rows.number(*second);
    for (const auto& column : columns)
      state.values.push_back(column ? rows.number(*column)
                                    : std::numeric_limits<double>::quiet_NaN());
  }
  return states;
}

}  // namespace furca::results
