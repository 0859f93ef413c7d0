#include "results/equations_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/algebraic.hpp"
#include "results/json_writer.hpp"

namespace furca::results {
namespace {

using expr::NodeId;
using expr::Op;

// In the orders of Op and of expr::Special.
constexpr std::array operation_names{
    "number", "name",          "add",        "subtract", "multiply", "divide", "power",
    "atan2",  "negate",        "exp",        "expm1",    "log",      "log1p",  "sqrt",
    "sin",    "cos",           "tan",        "asin",     "acos",     "atan",   "sinh",
    "cosh",   "tanh",          "asinh",      "acosh",    "atanh",    "erf",    "erfc",
    "floor",  "at_least_zero", "above_zero", "is_zero",  "if"};
constexpr std::array special_names{"loggamma", "factorial", "polygamma",
                                   "besselj",  "bessely",   "besseli"};
static_assert(operation_names.size() == static_cast<std::size_t>(Op::series));

/// The nodes of the plain formulas, without the series that stand in for them near a 0/0.
class Steps {
 public:
  explicit Steps(const model::Definition& definition)
      : graph_(definition.graph), numbers_(graph_.size(), unused) {
    for (const model::Variable& variable : definition.variables) numbers_[plain(variable.rate)] = 0;
    for (auto id = static_cast<NodeId>(graph_.size() - 1); id >= 0; --id) {
      if (numbers_[id] == unused) continue;
      for (const NodeId operand : operands_of(id)) numbers_[plain(operand)] = 0;
    }
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (numbers_[id] == unused) continue;
      numbers_[id] = static_cast<int>(nodes_.size());
      nodes_.push_back(id);
    }
  }

  [[nodiscard]] const std::vector<NodeId>& nodes() const { return nodes_; }
  [[nodiscard]] int number_of(NodeId id) const { return numbers_[plain(id)]; }
  [[nodiscard]] std::vector<NodeId> operands_of(NodeId id) const {
    const expr::Operands all = graph_[id].operands;
    return {all.begin(), std::ranges::find(all, expr::no_node)};
  }

 private:
  static constexpr int unused = -1;

  [[nodiscard]] NodeId plain(NodeId id) const {
    while (graph_[id].op == Op::blend) id = graph_[id].operands[2];
    return id;
  }

  const expr::Graph& graph_;
  std::vector<int> numbers_;
  std::vector<NodeId> nodes_;
};

const std::string& symbol_name(const model::Definition& definition, std::size_t number) {
  if (number < definition.variables.size()) return definition.variables[number].name;
  number -= definition.variables.size();
  return number < definition.parameters.size() ? definition.parameters[number].name
                                               : definition.time_name;
}

}  // namespace

std::string equations_json(const model::Definition& definition) {
  if (definition.space)
    throw InputError(definition.source + ":1:1: a model with space has no such list of operations");
  const Steps steps(definition);
  JsonWriter json;
  const auto write_step = [&](NodeId id) {
    const expr::Node node = definition.graph[id];
    const auto code = [&] { return static_cast<std::size_t>(node.value); };
    json.key("do").text(node.op == Op::delayed ? "delay"
                        : node.op == Op::special
                            ? special_names.at(code())
                            : operation_names.at(static_cast<std::size_t>(node.op)));
    if (node.op == Op::constant) return json.key("number").text(fmt::format("{}", node.value));
    if (node.op == Op::symbol) return json.key("name").text(symbol_name(definition, code()));
    json.key("of").array(steps.operands_of(id),
                         [&](NodeId operand) { json.integer(steps.number_of(operand)); });
  };
  const auto write_sides = [&](std::string_view key, bool are_algebraic) {
    json.key(key).object([&] {
      for (const model::Variable& variable : definition.variables) {
        if (variable.is_algebraic == are_algebraic)
          json.key(variable.name).integer(steps.number_of(variable.rate));
      }
    });
  };
  json.object([&] {
    json.key("steps").objects(steps.nodes(), [&](NodeId id) { write_step(id); });
    write_sides(definition.is_map ? "map" : "equations", /*are_algebraic=*/false);
    if (model::has_algebraic_equations(definition))
      write_sides("algebraic", /*are_algebraic=*/true);
  });
  return std::move(json).finish();
}

}  // namespace furca::results
