#include "sweep/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "expr/spelling.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"
#include "model/idle.hpp"
#include "model/space.hpp"
#include "results/csv_writer.hpp"
#include "results/result_csv.hpp"
#include "results/result_files.hpp"

namespace furca::sweep {
namespace {

/// Removes from `text` all up to its first `end`, and returns that without the `end`.
std::string_view take_until(char end, std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find(end));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

std::string_view keyword(Status status) {
  if (status == Status::ok) return "ok";
  return status == Status::warning ? "warning" : "failed";
}

/// A diagram with the names of the model's, and nothing in it.
Diagram blank_diagram(const model::Definition& definition) {
  const auto name_of = [&](const model::Variation& variation) {
    return definition.parameters[static_cast<std::size_t>(variation.parameter)].name;
  };
  Diagram diagram;
  for (const auto& variable : definition.variables) diagram.variables.push_back(variable.name);
  for (const auto& observable : definition.observables) {
    diagram.observables.push_back(observable.name);
  }
  if (definition.space) {
    diagram.variables = model::shown_variables(*definition.space);
    diagram.observables = model::shown_observables(*definition.space);
  }
  diagram.parameter = name_of(definition.varied());
  if (definition.second) diagram.second = {name_of(*definition.second), definition.second->range};
  for (const model::Measure& measure : definition.measures) {
    if (!measure.text.empty()) diagram.measures.push_back(measure.name);
  }
  return diagram;
}

std::string header_of(const Sets& sets, std::string_view point_header) {
  std::set<std::string> taken;
  for (std::string_view rest = point_header; !rest.empty();) taken.emplace(take_until(',', rest));
  const auto cell = [&](std::string heading, std::string_view suffix) {
    while (!taken.insert(heading).second) heading += suffix;
    return results::csv_cell(heading);
  };
  std::string header = cell("set", "_");
  const std::string status = cell("status", "_");
  const std::string message = cell("message", "_");
  for (const std::string& label : sets.labels()) header += ',' + cell(label, "_given");
  for (const std::string& name : sets.names()) header += ',' + cell(name, "_given");
  return fmt::format("{},{},{},{}\n", header, status, point_header, message);
}

/// What a model file shows only at the model's own values, though it may differ from set to set.
std::string choices_of_each_set(const model::Definition& given, const model::Definition& configured,
                                const Options& options) {
  std::string text;
  if (configured.varied().has_default_range) {
    text += "# No range was given, so each set takes its own default.\n";
    for (const auto& [name, values] : options.reports) {
      for (const double value : values) text += fmt::format("#   --report {}={}\n", name, value);
    }
  }
  if ((options.nonnegative || given.is_nonnegative) && !configured.is_nonnegative) {
    text += "# Each set finds for itself which variables are nonnegative.\n";
    for (const auto& [name, side] : options.domain)
      text += fmt::format("#   --domain {}={}:{}\n", name, side.low, side.high);
  }
  return text;
}

}  // namespace

Study::Study(Model model, Options options, Sets sets)
    : model_(std::move(model)),
      options_(std::move(options)),
      sets_(std::move(sets)),
      warnings_(sets_.warnings()) {
  const model::Definition definition = model::configure(definition_of(model_), options_, warnings_);
  for (const std::string& name : sets_.names()) {
    if (!options_.values.contains(name)) continue;
    throw InputError(expr::quote(name) + " is given by --set, and by the sets too");
  }
  // Whole diagrams side by side keep the cores busier than the parts of one do.
  options_.threads = 1;
  model_file_ = results::model_file(definition, options_) +
                choices_of_each_set(definition_of(model_), definition, options_);
  // Whether a parameter does anything depends on the others, so each set says that for itself.
  for (const std::string& warning : model::idle_variations(definition))
    std::erase(warnings_, warning);
  if (definition.varied().has_default_range) default_range_ = definition.varied().range;

  const Diagram blank = blank_diagram(definition);
  if (sets_.names() == std::vector{blank.parameter}) {
    throw InputError(fmt::format(
        "every diagram already varies {}; sweep another parameter, or give --parameter and --range",
        expr::quote(blank.parameter)));
  }
  point_header_ = results::points_csv(blank);
  point_header_.pop_back();
  header_ = header_of(sets_, point_header_);
}

Record Study::compute(std::int64_t index) const {
  const ParameterSet set = sets_.at(index);
  if (!set.fault.empty()) return record(index, set, Status::failed, "", set.fault);
  try {
    Options options = options_;
    options.values.insert(set.values.begin(), set.values.end());
    const Diagram diagram = compute_diagram(model_, options);

    std::string message;
    for (const std::string& warning : diagram.warnings) {
      if (std::ranges::find(warnings_, warning) != warnings_.end()) continue;
      message += (message.empty() ? "" : " | ") + warning;
    }
    const std::string table = results::points_csv(diagram);
    std::string_view points = table;
    if (take_until('\n', points) != point_header_) throw Error("its points have other columns");
    return record(index, set, message.empty() ? Status::ok : Status::warning, points, message);
  } catch (const std::exception& error) {
    // The path by which one process happened to reach the model is no part of the result.
    std::string_view cause = error.what();
    const std::string place = definition_of(model_).source + ':';
    if (cause.starts_with(place)) take_until(' ', cause = cause.substr(place.size()));
    return record(index, set, Status::failed, "", cause);
  }
}

Record Study::failure(std::int64_t index, std::string_view cause) const {
  return record(index, sets_.at(index), Status::failed, "", cause);
}

Record Study::record(std::int64_t index, const ParameterSet& set, Status status,
                     std::string_view points, std::string_view message) const {
  results::CsvWriter csv(set.values.size());
  csv.text(std::to_string(index + 1));
  for (const std::string& label : set.labels) csv.text(label);
  for (const std::string& name : sets_.names()) {
    const auto found = set.values.find(name);
    csv.number(found == set.values.end() ? std::nullopt : std::optional(found->second));
  }
  csv.text(keyword(status));
  const std::string before = std::move(csv).finish();
  const std::string after = ',' + results::csv_cell(message) + '\n';

  Record record{status, {}};
  if (points.empty()) {
    const auto commas = static_cast<std::size_t>(std::ranges::count(point_header_, ','));
    record.rows = before + std::string(commas, ',') + after;
  }
  while (!points.empty()) record.rows.append(before).append(take_until('\n', points)).append(after);
  return record;
}

}  // namespace furca::sweep
