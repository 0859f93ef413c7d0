#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "expr/spelling.hpp"
#include "furca/errors.hpp"
#include "model/vocabulary.hpp"
#include "results/file_names.hpp"
#include "results/result_reader.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

using Json = nlohmann::json;
using NameList = std::vector<std::string>;

[[noreturn]] void damaged(const std::string& cause) {
  throw InputError("it is damaged: " + cause + "; run the model again");
}

/// The member `name` of `object`, which must pass the test `is_right`.
const Json& member(const Json& object, std::string_view name, bool (Json::*is_right)() const) {
  const auto found = object.find(std::string(name));
  if (found == object.end()) damaged(expr::quote(name) + " is missing");
  if (!((*found).*is_right)()) damaged(expr::quote(name) + " has the wrong type");
  return *found;
}

std::string text_at(const Json& object, const std::string& name) {
  return member(object, name, &Json::is_string).get<std::string>();
}

double number_at(const Json& object, const std::string& name) {
  return member(object, name, &Json::is_number).get<double>();
}

double number_or_nan(const Json& object, const std::string& name) {
  const bool has_no_value = object.contains(name) && object[name].is_null();
  return has_no_value ? std::numeric_limits<double>::quiet_NaN() : number_at(object, name);
}

bool boolean_at(const Json& object, const std::string& name) {
  return member(object, name, &Json::is_boolean).get<bool>();
}

NameList texts_at(const Json& object, const std::string& name) {
  NameList texts;
  for (const Json& item : member(object, name, &Json::is_array)) {
    if (!item.is_string()) damaged(expr::quote(name) + " holds something other than text");
    texts.push_back(item.get<std::string>());
  }
  return texts;
}

bool is_pair(const Json& list) {
  return list.is_array() && list.size() == 2 && list[0].is_number() && list[1].is_number();
}

Range range_of(const Json& object) {
  const Json& ends = member(object, "range", &Json::is_array);
  if (is_pair(ends)) {
    const Range range{ends[0].get<double>(), ends[1].get<double>()};
    if (range.low < range.high) return range;
  }
  damaged("'range' is not two rising numbers");
}

void append_values(const Json& point, const std::string& name, const NameList& names,
                   Values& values) {
  const Json& object = member(point, name, &Json::is_object);
  for (const std::string& one : names) values.push_back(number_or_nan(object, one));
}

std::optional<PointType> type_named(std::string_view word) {
  for (int number = 0; number <= static_cast<int>(model::last_point_type); ++number) {
    if (keyword(static_cast<PointType>(number)) == word) return static_cast<PointType>(number);
  }
  return std::nullopt;
}

int whole_at(const Json& entry, const std::string& key) {
  return static_cast<int>(
      std::clamp(number_at(entry, key), 1.0, double{std::numeric_limits<int>::max()}));
}

BranchEnd read_end(const Json& end) {
  const std::string word = text_at(end, "reason");
  if (const auto type = type_named(word)) return {EndReason::point, type};
  using enum EndReason;
  for (const EndReason reason : {range, domain, closed, unbounded, limit}) {
    if (keyword(BranchEnd{reason}) == word) return {reason};
  }
  return {};
}

void leave_out(Diagram& diagram, const std::string& what, const std::string& word) {
  diagram.warnings.push_back(what + " is left out, since this furca does not know " +
                             expr::quote(word));
}

void read_branch(const Json& entry, Diagram& diagram) {
  Branch branch{static_cast<int>(diagram.branches.size()) + 1};
  if (number_at(entry, "id") != branch.id) damaged("the branches are not numbered 1, 2, ...");
  const std::string kind = text_at(entry, "kind");
  if (kind == "cycle") {
    branch.kind = BranchKind::cycle;
  } else if (kind != "equilibrium") {
    branch.kind = BranchKind::curve;
    branch.curve_of = type_named(kind);
    if (!branch.curve_of) leave_out(diagram, "branch " + std::to_string(branch.id), kind);
  }
  if (entry.contains("condition")) branch.condition = text_at(entry, "condition");
  if (entry.contains("copies")) branch.copies = whole_at(entry, "copies");
  if (entry.contains("copy_of")) branch.copy_of = whole_at(entry, "copy_of");
  if (entry.contains("pattern")) branch.pattern = text_at(entry, "pattern");
  const Json& ends = member(entry, "ends", &Json::is_array);
  if (ends.size() != 2) damaged("a branch does not have two ends");
  branch.first_end = read_end(ends[0]);
  branch.last_end = read_end(ends[1]);
  diagram.branches.push_back(std::move(branch));
}

int listed_branch(const Json& entry, const Diagram& diagram) {
  const double branch = number_at(entry, "branch");
  if (branch < 1 || branch > static_cast<double>(diagram.branches.size())) {
    damaged("something lies on a branch that is not listed");
  }
  return static_cast<int>(branch);
}

void read_extent(const Json& entry, const Diagram& diagram, Values& min, Values& max) {
  if (!entry.contains("min")) return;
  append_values(entry, "min", quantity_names(diagram), min);
  append_values(entry, "max", quantity_names(diagram), max);
}

/// The one of `values` that `key` names, if there is such.
template <class Value>
std::optional<Value> named_at(const Json& entry, const char* key,
                              std::initializer_list<Value> values) {
  for (const Value value : values) {
    if (entry.contains(key) && entry[key] == std::string(keyword(value))) return value;
  }
  return std::nullopt;
}

void read_point(const Json& entry, Diagram& diagram) {
  const std::string word = text_at(entry, "type");
  const auto type = type_named(word);
  if (!type) return leave_out(diagram, text_at(entry, "label"), word);
  SpecialPoint point{text_at(entry, "label"), *type, listed_branch(entry, diagram)};
  Solution& solution = point.solution;
  const Json& parameters = member(entry, "parameters", &Json::is_object);
  solution.parameter = number_at(parameters, diagram.parameter);
  if (diagram.second) solution.second_parameter = number_at(parameters, diagram.second->name);
  append_values(entry, "state", diagram.variables, solution.values);
  append_values(entry, "observables", diagram.observables, solution.values);
  if (entry.contains("period") && !entry["period"].is_null())
    solution.period = number_at(entry, "period");
  read_extent(entry, diagram, solution.min, solution.max);
  if (entry.contains("measures"))
    append_values(entry, "measures", diagram.measures, solution.measures);
  if (entry.contains("stable") && entry["stable"].is_boolean())
    solution.stability = boolean_at(entry, "stable") ? Stability::stable : Stability::unstable;
  solution.criticality =
      named_at(entry, "criticality",
               {Criticality::supercritical, Criticality::subcritical, Criticality::degenerate});
  point.form =
      named_at(entry, "form", {BranchPointForm::transcritical, BranchPointForm::pitchfork});
  solution.slides = entry.contains("slides") && boolean_at(entry, "slides");
  if (entry.contains("copies")) point.copies = whole_at(entry, "copies");
  if (entry.contains("copy_of")) point.copy_of = text_at(entry, "copy_of");
  if (entry.contains("pattern")) point.pattern = text_at(entry, "pattern");
  diagram.points.push_back(std::move(point));
}

AttractorKind attractor_kind_of(const Json& entry) {
  const std::string word = text_at(entry, "kind");
  using enum AttractorKind;
  for (const AttractorKind kind : {equilibrium, cycle, torus, chaos, escape, neutral}) {
    if (keyword(kind) == word) return kind;
  }
  return unknown;
}

std::vector<Attractor> read_attractors(const Json& entry, const Diagram& diagram) {
  std::vector<Attractor> attractors;
  for (const Json& item : member(entry, "attractors", &Json::is_array)) {
    Attractor& attractor = attractors.emplace_back(Attractor{attractor_kind_of(item)});
    if (item.contains("branch")) attractor.branch = listed_branch(item, diagram);
    if (item.contains("zeros")) attractor.zeros = texts_at(item, "zeros");
    attractor.slides = item.contains("slides") && boolean_at(item, "slides");
  }
  return attractors;
}

Regime read_regime(const Json& entry, const Diagram& diagram) {
  return {number_at(entry, "from"),
          number_at(entry, "to"),
          boolean_at(entry, "from_is_approximate"),
          boolean_at(entry, "to_is_approximate"),
          read_attractors(entry, diagram),
          entry.contains("in_doubt") && boolean_at(entry, "in_doubt")};
}

std::vector<Range> stretches_at(const Json& entry, const std::string& name) {
  std::vector<Range> stretches;
  if (!entry.contains(name)) return stretches;
  for (const Json& ends : member(entry, name, &Json::is_array)) {
    if (!is_pair(ends)) damaged("the place of a doubt is not two numbers");
    stretches.push_back({ends[0].get<double>(), ends[1].get<double>()});
  }
  return stretches;
}

Doubt read_doubt(const Json& entry, const Diagram& diagram) {
  Doubt doubt{.where = stretches_at(entry, "where"),
              .second_where = stretches_at(entry, "second_where"),
              .message = text_at(entry, "message"),
              .remedy = text_at(entry, "remedy")};
  if (text_at(entry, "level") == keyword(DoubtLevel::note)) doubt.level = DoubtLevel::note;
  using enum DoubtKind;
  for (const DoubtKind kind : {attractor, point, branch, stability}) {
    if (text_at(entry, "kind") == keyword(kind)) doubt.kind = kind;
  }
  if (entry.contains("branch")) doubt.branch = listed_branch(entry, diagram);
  return doubt;
}

/// As much of it as a figure shows.
Region read_region(const Json& entry, const Diagram& diagram) {
  Region region{read_attractors(entry, diagram), {}, boolean_at(entry, "is_approximate")};
  for (const Json& outline : member(entry, "outlines", &Json::is_array)) {
    if (!outline.is_array() || outline.empty()) damaged("a region has an empty outline");
    std::vector<PlanePoint>& corners = region.outlines.emplace_back();
    for (const Json& corner : outline) {
      if (!is_pair(corner)) damaged("a corner of a region is not two numbers");
      corners.push_back({corner[0].get<double>(), corner[1].get<double>()});
    }
  }
  return region;
}

Scaling scaling_of(const Json& object) {
  const bool is_log =
      object.contains("scale") && text_at(object, "scale") == model::keyword(Scale::log);
  return {is_log ? Scale::log : Scale::linear,
          object.contains("least") ? number_at(object, "least") : 0};
}

IrregularAttractor read_irregular(const Json& entry, const Diagram& diagram) {
  IrregularAttractor found{
      number_at(member(entry, "parameters", &Json::is_object), diagram.parameter),
      attractor_kind_of(entry), number_or_nan(entry, "exponent"), number_or_nan(entry, "error")};
  read_extent(entry, diagram, found.min, found.max);
  return found;
}

/// The first release did not write these.
void read_what_attracts(const Json& index, Diagram& diagram) {
  if (!index.contains("regimes")) return;
  for (const Json& entry : member(index, "regimes", &Json::is_array)) {
    diagram.regimes.push_back(read_regime(entry, diagram));
  }
  for (const Json& entry : member(index, "irregular", &Json::is_array)) {
    diagram.irregular.push_back(read_irregular(entry, diagram));
  }
  diagram.notes = texts_at(index, "notes");
  diagram.nonnegative = texts_at(index, "nonnegative");
  if (index.contains("doubts")) {
    for (const Json& entry : member(index, "doubts", &Json::is_array))
      diagram.doubts.push_back(read_doubt(entry, diagram));
  }
  if (!index.contains("regions")) return;
  for (const Json& entry : member(index, "regions", &Json::is_array))
    diagram.regions.push_back(read_region(entry, diagram));
}

void read_dynamics(const Json& index, Diagram& diagram) {
  if (!index.contains("dynamics")) return;
  for (const Dynamics dynamics : {Dynamics::forced, Dynamics::map}) {
    if (text_at(index, "dynamics") == keyword(dynamics)) diagram.dynamics = dynamics;
  }
  for (const Json& entry : member(index, "angles", &Json::is_array)) {
    diagram.angles.push_back(
        {text_at(entry, "name"), number_at(entry, "period"), number_at(entry, "start")});
    if (!(diagram.angles.back().period > 0)) damaged("an angle has no period");
  }
  // It only stands for the file, which is read later.
  if (index.contains("iterates")) diagram.iterates.emplace_back();
}

void check_format(const Json& index) {
  if (!index.is_object()) damaged("it is not a JSON object");
  if (!index.contains("format") || index["format"] != std::string(format_name)) {
    throw InputError("it is not a result of furca");
  }
  const double version = number_at(index, "version");
  if (version > format_version) {
    throw InputError("it has version " + index["version"].dump() +
                     " of the format, and this furca reads version " +
                     std::to_string(format_version) +
                     "; use a newer furca, or run the model again");
  }
  if (version != format_version) damaged("there is no such version");
}

}  // namespace

Diagram parse_index(std::string_view text) {
  const Json index = Json::parse(text, nullptr, /*allow_exceptions=*/false);
  check_format(index);
  Diagram diagram{text_at(index, "name"),       text_at(index, "description"),
                  texts_at(index, "variables"), texts_at(index, "observables"),
                  text_at(index, "parameter"),  range_of(index)};
  if (diagram.variables.empty()) damaged("there are no variables");
  if (index.contains("second")) {
    diagram.second = {text_at(index["second"], "parameter"), range_of(index["second"])};
    diagram.second_scaling = scaling_of(index["second"]);
  }
  diagram.scaling = scaling_of(index);
  if (index.contains("measures")) diagram.measures = texts_at(index, "measures");
  if (index.contains("display_names")) {
    const Json& shown = member(index, "display_names", &Json::is_object);
    for (const auto& item : shown.items())
      diagram.display_names[item.key()] = text_at(shown, item.key());
  }
  diagram.complete = boolean_at(index, "complete");
  diagram.warnings = texts_at(index, "warnings");
  for (const Json& entry : member(index, "branches", &Json::is_array)) read_branch(entry, diagram);
  for (const Json& entry : member(index, "points", &Json::is_array)) read_point(entry, diagram);
  read_what_attracts(index, diagram);
  read_dynamics(index, diagram);
  return diagram;
}

}  // namespace furca::results
