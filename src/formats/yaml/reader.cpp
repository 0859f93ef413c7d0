#include "formats/yaml/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <unordered_map>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/arrays.hpp"
#include "formats/localise.hpp"
#include "formats/number_table.hpp"
#include "formats/yaml/diagnosis.hpp"
#include "formats/yaml/tree.hpp"
#include "model/vocabulary.hpp"

namespace furca::formats::yaml {
namespace {

using expr::quote;
using Shape = YamlNode::Shape;
using Keys = std::span<const std::string_view>;

constexpr std::array<std::string_view, 20> model_keys{
    "name",   "description",  "parameters", "functions",     "equations", "observables", "initial",
    "domain", "continuation", "events",     "display_names", "map",       "angles",      "measures",
    "sizes",  "indices",      "algebraic",  "space",         "boundary",  "lumped"};
constexpr std::array<std::string_view, 2> boundary_keys{"left", "right"};
constexpr std::array<std::string_view, 2> index_keys{"range", "ring"};
constexpr std::array<std::string_view, 1> table_keys{"file"};
constexpr std::array<std::string_view, 8> event_keys{
    "when", "set", "name", "priority", "at_start", "persistent", "late_values", "delay"};
constexpr std::array<std::string_view, 5> continuation_keys{"parameter", "range", "report", "scale",
                                                            "second"};
constexpr Keys second_keys = Keys(continuation_keys).first(4);

struct Field {
  const Written& key;
  const YamlNode& value;
};

/// x, for x' and dx/dt.
std::string variable_in(std::string_view key) {
  for (const std::string_view prime : {"'", "′", "’"}) {
    if (key.ends_with(prime))
      return std::string(expr::trimmed(key.substr(0, key.size() - prime.size())));
  }
  const std::size_t slash = key.find('/');
  if (key.starts_with('d') && slash != std::string_view::npos &&
      expr::trimmed(key.substr(slash + 1)) == "dt") {
    return std::string(expr::trimmed(key.substr(1, slash - 1)));
  }
  return std::string(key);
}

/// Checks the shape of the YAML and its keys; what the texts mean is left to `resolve`.
class Reader {
 public:
  explicit Reader(const Source& source) : source_(source) {}

  [[nodiscard]] Draft read(const YamlNode& root) {
    if (root.shape == Shape::nothing)
      source_.fail(0, "the file is empty; a model needs at least 'equations'");
    if (root.shape != Shape::map) {
      source_.fail(root.written.start,
                   "this is not a model; expected keys such as 'parameters:' and 'equations:'");
    }
    Draft draft;
    const auto sections = fields_of({root.written, root}, model_keys);
    has_indices_ = std::ranges::any_of(
        sections, [](const Field& field) { return field.key.text == "indices"; });
    for (const Field& field : sections) read_section(field, draft);
    for (const Field& field : sections) read_part_of_space(field, draft);
    if (draft.equations.empty() && draft.algebraic.empty() && draft.observables.empty() &&
        draft.events.empty())
      source_.fail(0, "the model has no equations; add 'equations' with a line such as 'x: -x'");
    return draft;
  }

 private:
  void read_section(const Field& field, Draft& draft) const {
    const std::string& key = field.key.text;
    if (field.value.shape == Shape::nothing) return;
    if (key == "name") draft.name = expr::trimmed(scalar(field, "text").text);
    if (key == "description") draft.description = expr::trimmed(scalar(field, "text").text);
    if (key == "parameters") draft.parameters = values(field);
    if (key == "functions") draft.functions = entries(field, "an expression");
    if (key == "observables") draft.observables = entries(field, "an expression");
    if (key == "measures") draft.measures = entries(field, "an expression");
    if (key == "initial") draft.initial = values(field);
    if (key == "sizes") draft.sizes = entries(field, "a whole number");
    if (key == "indices") draft.indices = indices(field);
    if (key == "continuation") draft.continuation = variation(field, continuation_keys, draft);
    if (key == "angles") draft.angles = entries(field, "a period, such as 2*pi");
    if (key == "equations" || key == "map") read_equations(field, draft);
    if (key == "algebraic") draft.algebraic = entries(field, "an equation, 'left = right'");
    if (key == "space") draft.space = space(field);
    if (key == "domain") read_domain(field, draft);
    if (key == "display_names") draft.display_names = entries(field, "text");
    if (key == "events") {
      if (field.value.shape != Shape::list) refuse(field, "a list of {when: ..., set: {...}}");
      for (const YamlNode& item : field.value.items) {
        const Written title{"event", item.written.start};
        draft.events.push_back(event({title, item}));
      }
    }
  }

  [[nodiscard]] DraftSpace space(const Field& section) const {
    const auto fields = fields_of(section);
    if (fields.size() != 1)
      source_.fail(section.key.start, "'space' has one coordinate, such as {z: [0, L]}");
    return {fields[0].key, bounds(fields[0])};
  }

  void read_part_of_space(const Field& field, Draft& draft) const {
    const std::string& key = field.key.text;
    if ((key != "boundary" && key != "lumped") || field.value.shape == Shape::nothing) return;
    if (!draft.space) source_.fail(field.key.start, quote(key) + " needs a 'space'");
    if (key == "lumped") {
      draft.space->lumped = texts(field, "name");
      return;
    }
    if (field.value.written.text == "periodic") {
      source_.fail(field.value.written.start,
                   "periodic boundaries are not supported, since patterns could slide round them; "
                   "take half of the interval with no flux, or a ring of cells");
    }
    for (const Field& side : fields_of(field, boundary_keys))
      draft.space->conditions.at(side.key.text == "left" ? 0 : 1) = texts(side, "condition");
  }

  void read_equations(const Field& field, Draft& draft) const {
    if (!draft.equations.empty())
      source_.fail(field.key.start, "a model has either 'equations' or a 'map', not both");
    draft.is_map = field.key.text == "map";
    draft.equations = entries(field, "an expression");
    for (Entry& equation : draft.equations) {
      auto name = variable_in(equation.name.text);
      if (expr::is_name(name.substr(0, name.find('[')))) equation.name.text = std::move(name);
    }
  }

  [[nodiscard]] std::vector<DraftIndex> indices(const Field& section) const {
    std::vector<DraftIndex> result;
    for (const Field& field : fields_of(section)) {
      DraftIndex& index = result.emplace_back(DraftIndex{field.key});
      if (field.value.shape != Shape::map) {
        index.range = bounds(field);
        continue;
      }
      const auto parts = fields_of(field, index_keys);
      for (const Field& part : parts) {
        if (part.key.text == "range") index.range = bounds(part);
        if (part.key.text == "ring") index.is_ring = truth(part);
      }
      require_keys(field, parts, {"range"});
    }
    return result;
  }

  /// Adds the items of nested lists, which must be alike at each `depth`.
  void add_cells(const YamlNode& node, std::size_t depth, Table& table) const {
    const bool is_list = node.shape == Shape::list;
    if (is_list && depth == table.shape.size() && table.cells.empty())
      table.shape.push_back(node.items.size());
    const bool is_innermost = depth == table.shape.size();
    if (is_innermost && node.shape != Shape::scalar)
      source_.fail(node.written.start, "expected a number in this list");
    if (is_innermost) return table.cells.push_back(node.written);
    if (!is_list || node.items.size() != table.shape[depth])
      source_.fail(node.written.start,
                   fmt::format("expected a list of {} here, like the first", table.shape[depth]));
    check_commas(source_, node);
    for (const YamlNode& item : node.items) add_cells(item, depth + 1, table);
  }

  /// An array may have its values in lists, or in a file.
  [[nodiscard]] std::vector<Entry> values(const Field& section) const {
    std::vector<Entry> result;
    for (const Field& field : fields_of(section)) {
      Entry& entry = result.emplace_back(Entry{field.key});
      if (field.value.shape == Shape::scalar || !has_indices_) {
        entry.value = scalar(field, "a number");
      } else if (field.value.shape == Shape::list) {
        add_cells(field.value, 0, entry.table.emplace());
      } else {
        const auto parts = fields_of(field, table_keys);
        require_keys(field, parts, {"file"});
        entry.table = read_number_table(source_, scalar(parts[0], "the name of a file"));
      }
    }
    return result;
  }

  void read_domain(const Field& field, Draft& draft) const {
    if (field.value.shape == Shape::scalar &&
        cure_for_missing_colon(field.value.written.text).empty()) {
      if (field.value.written.text != "nonnegative")
        refuse(field, "'nonnegative', or a map of 'name: [low, high]'");
      draft.is_nonnegative = true;
      return;
    }
    for (const Field& side : fields_of(field)) {
      if (side.value.shape == Shape::scalar && side.value.written.text == "nonnegative") {
        draft.nonnegative_variables.push_back(side.key);
      } else {
        draft.domain.push_back({side.key, bounds(side)});
      }
    }
  }

  [[nodiscard]] DraftEvent event(const Field& item) const {
    DraftEvent result;
    const auto fields = fields_of(item, event_keys);
    for (const Field& field : fields) {
      const std::string& key = field.key.text;
      if (key == "when") result.condition = scalar(field, "a condition");
      if (key == "set") result.assignments = entries(field, "an expression");
      if (key == "name") result.name = expr::trimmed(scalar(field, "text").text);
      if (key == "delay") result.delay = scalar(field, "an expression");
      if (key == "priority") result.priority = scalar(field, "an expression");
      if (key == "at_start") result.manner.fires_at_start = truth(field);
      if (key == "persistent") result.manner.is_persistent = truth(field);
      if (key == "late_values") result.manner.has_late_values = truth(field);
    }
    require_keys(item, fields, {"when", "set"});
    return result;
  }

  [[nodiscard]] bool truth(const Field& field) const {
    const std::string word = expr::ascii_lower(scalar(field, "true or false").text);
    if (word != "true" && word != "false") refuse(field, "true or false");
    return word == "true";
  }

  void require_keys(const Field& section, const std::vector<Field>& fields,
                    std::initializer_list<std::string_view> keys) const {
    for (const std::string_view needed : keys) {
      if (std::none_of(fields.begin(), fields.end(),
                       [&](const Field& field) { return field.key.text == needed; })) {
        source_.fail(section.key.start,
                     fmt::format("{} needs a '{}'", quote(section.key.text), needed));
      }
    }
  }

  [[noreturn]] void refuse(const Field& field, std::string_view wanted,
                           std::string_view cure = "") const {
    const YamlNode& value = field.value;
    if (value.shape == Shape::nothing) {
      source_.fail(field.key.start,
                   fmt::format("{} has no value; expected {}", quote(field.key.text), wanted));
    }
    std::string found =
        value.shape == Shape::map ? "a map" : fmt::format("a list of {}", value.items.size());
    if (value.shape == Shape::scalar) found = quote(value.written.text);
    source_.fail(value.written.start, fmt::format("{} must be {}, not {}{}", quote(field.key.text),
                                                  wanted, found, cure));
  }

  /// The entries of a map, whose keys must be among `known` unless that is empty.
  [[nodiscard]] std::vector<Field> fields_of(const Field& parent, Keys known = {}) const {
    const YamlNode& map = parent.value;
    if (map.shape != Shape::map) {
      refuse(parent, "a map of 'name: value'",
             map.shape == Shape::list ? "; remove the '-' or '[ ]'"
                                      : cure_for_missing_colon(map.written.text));
    }
    check_commas(source_, map);
    std::vector<Field> fields;
    std::unordered_map<std::string_view, std::size_t> starts;
    for (std::size_t k = 0; k + 1 < map.items.size(); k += 2) {
      check_key(map.items[k], map.items[k + 1], known);
      const Written& key = map.items[k].written;
      if (const auto [first, is_new] = starts.emplace(key.text, key.start); !is_new) {
        source_.fail(key.start, fmt::format("duplicate key {}; it is also on line {}",
                                            quote(key.text), source_.line_of(first->second)));
      }
      fields.push_back({key, map.items[k + 1]});
    }
    return fields;
  }

  void check_key(const YamlNode& key, const YamlNode& value, Keys known) const {
    const std::string& text = key.written.text;
    const std::size_t start = key.written.start;
    if (key.shape != Shape::scalar) source_.fail(start, "expected a name as the key here");
    if (const auto cure = cure_for_missing_colon(text);
        value.shape == Shape::nothing && !cure.empty()) {
      source_.fail(start, fmt::format("{} is not 'name: value'{}", quote(text), cure));
    }
    if (known.empty() || std::find(known.begin(), known.end(), text) != known.end()) return;
    const std::string hint = expr::suggestion(text, known);
    source_.fail(start,
                 "unknown key " + quote(text) +
                     (hint.empty() ? "; the keys here are " + expr::with_commas(known) : hint));
  }

  [[nodiscard]] const Written& scalar(const Field& field, std::string_view wanted) const {
    if (field.value.shape == Shape::scalar) return field.value.written;
    const bool is_dashed = field.value.shape == Shape::list && !field.value.is_bracketed;
    refuse(field, wanted,
           is_dashed
               ? "; YAML reads '- ' as an item of a list, so remove the blank after a minus sign"
               : "");
  }

  [[nodiscard]] std::vector<Entry> entries(const Field& section, std::string_view wanted) const {
    std::vector<Entry> result;
    for (const Field& field : fields_of(section))
      result.push_back({field.key, scalar(field, wanted)});
    return result;
  }

  [[nodiscard]] std::vector<Written> numbers(const Field& field) const {
    return texts(field, "number");
  }

  /// A list of them, or just one.
  [[nodiscard]] std::vector<Written> texts(const Field& field, std::string_view kind) const {
    if (field.value.shape == Shape::nothing) return {};
    if (field.value.shape == Shape::scalar) return {field.value.written};
    if (field.value.shape == Shape::map) refuse(field, fmt::format("a list of {}s", kind));
    check_commas(source_, field.value);
    std::vector<Written> result;
    for (const YamlNode& item : field.value.items) {
      if (item.shape != Shape::scalar)
        source_.fail(item.written.start, fmt::format("expected a {} in this list", kind));
      result.push_back(item.written);
    }
    return result;
  }

  [[nodiscard]] Bounds bounds(const Field& field) const {
    const auto ends = field.value.shape == Shape::list ? numbers(field) : std::vector<Written>{};
    if (ends.size() != 2) refuse(field, "[low, high]");
    return {ends[0], ends[1]};
  }

  [[nodiscard]] Scale scale(const Field& field) const {
    const std::string word = scalar(field, "linear or log").text;
    for (const Scale known : {Scale::linear, Scale::log}) {
      if (word == model::keyword(known)) return known;
    }
    refuse(field, "linear or log");
  }

  DraftVariation variation(const Field& section, Keys known, Draft& draft) const {
    DraftVariation result;
    const auto fields = fields_of(section, known);
    for (const Field& field : fields) {
      const std::string& key = field.key.text;
      if (key == "parameter") result.parameter = scalar(field, "the name of a parameter");
      if (key == "range") result.range = bounds(field);
      if (key == "report") result.reports = numbers(field);
      if (key == "scale") result.scale = scale(field);
      if (key == "second") draft.second = variation(field, second_keys, draft);
    }
    require_keys(section, fields, {"parameter", "range"});
    return result;
  }

  const Source& source_;
  bool has_indices_ = false;
};

/// What it takes to read a model again, with other sizes or on another grid.
struct Template {
  Source source;
  Draft draft;
};

model::Definition with_sizes(const std::shared_ptr<const Template>& model,
                             std::map<std::string, double> sizes) {
  const Locator locator{model->source, offset_in_yaml};
  model::Definition definition =
      resolve(with_arrays_written_out(model->draft, locator, sizes), locator);
  definition.sizes = std::move(sizes);
  definition.resized = [model](const auto& others) { return with_sizes(model, others); };
  return definition;
}

model::Definition on_grid(const std::shared_ptr<const Template>& model, int degree,
                          const Options& options) {
  Draft draft = model->draft;
  for (const auto& [added, section] : {std::pair{&options.observables, &draft.observables},
                                       std::pair{&options.measures, &draft.measures}}) {
    for (const auto& [name, formula] : *added)
      section->push_back({{name, 0, "the option"}, {formula, 0, name}});
  }
  draft.is_nonnegative = draft.is_nonnegative || options.nonnegative;
  for (const auto& [name, side] : options.domain) {
    draft.domain.push_back(
        {{name, 0, "the option"},
         {{fmt::format("{}", side.low), 0, name}, {fmt::format("{}", side.high), 0, name}}});
  }
  auto [definition, space] =
      resolve_in_space(std::move(draft), {model->source, offset_in_yaml}, degree);
  space.on_grid = [model](int other, const Options& added) { return on_grid(model, other, added); };
  definition.space = std::make_shared<const model::Space>(std::move(space));
  return definition;
}

}  // namespace

model::Definition read(const Source& source) {
  Draft draft = Reader(source).read(parse_yaml(source));
  if (draft.space) {
    return on_grid(std::make_shared<const Template>(Template{source, std::move(draft)}),
                   model::grid_degrees[0], {});
  }
  if (!draft.sizes.empty() || !draft.indices.empty())
    return with_sizes(std::make_shared<const Template>(Template{source, std::move(draft)}), {});
  return resolve(draft, {source, offset_in_yaml});
}

}  // namespace furca::formats::yaml
