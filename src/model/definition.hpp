#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "expr/graph.hpp"
#include "furca/errors.hpp"
#include "furca/model.hpp"
#include "furca/options.hpp"

namespace furca::model {

struct Variable {
  std::string name;
  std::string text;  ///< its equation's right-hand side, as written
  expr::NodeId rate = expr::no_node;
  std::optional<double> initial;
  Range domain{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
};

struct Parameter {
  std::string name;
  double value = 0;
};

/// An entry of `functions`, as written. Its uses are already expanded in the graph.
struct Function {
  std::string head;
  std::string text;
};

struct Observable {
  std::string name;
  std::string text;
  expr::NodeId value = expr::no_node;
};

/// A parameter to vary.
struct Variation {
  std::ptrdiff_t parameter = 0;  ///< an index into Definition::parameters
  Range range;
  std::vector<double> reports;  ///< ascending, distinct and, after `configure`, within the range
};

/// A validated model. In its graph, variable i is symbol i, and parameter j is symbol
/// `variables.size() + j`. Time, if it is used, is the next symbol; no other remains, and removable
/// singularities are cancelled.
struct Definition {
  std::string source;  ///< the file's name, for messages
  std::string name;
  std::string description;
  expr::Graph graph;
  std::vector<Variable> variables;
  std::vector<Parameter> parameters;
  std::vector<Function> functions;
  std::vector<Observable> observables;
  std::optional<Variation> continuation;
  std::optional<Variation> second;
  std::vector<std::string> warnings;  ///< from reading the file; `configure` passes them on
  /// `file:line:column` of a use of time, while anything depends on it. See clock.hpp.
  std::optional<std::string> use_of_time;
  bool ignores_case = false;  ///< in the names that options give

  /// The continuation of a configured definition. Throws Error if there is none.
  [[nodiscard]] const Variation& varied() const {
    if (!continuation) throw Error("the model names no parameter to vary");
    return *continuation;
  }
};

}  // namespace furca::model

namespace furca {

const model::Definition& definition_of(const Model& model);

}  // namespace furca
