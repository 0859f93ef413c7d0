#pragma once

#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "expr/builder.hpp"
#include "expr/graph.hpp"
#include "furca/errors.hpp"
#include "furca/model.hpp"
#include "furca/options.hpp"
#include "model/measure.hpp"
#include "model/transform.hpp"

namespace furca::model {

/// An angle with which another variable goes round, by `factor` times as much.
struct Carrier {
  std::size_t angle = 0;
  double factor = 1;
};

struct Variable {
  std::string name;
  std::string text;  ///< its equation's right-hand side, as written
  expr::NodeId rate = expr::no_node;
  std::optional<double> initial;
  Range domain{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  /// Where `initial` is the value of a formula; see formulas.hpp.
  expr::NodeId initial_formula = expr::no_node;
  std::string initial_text;
  /// Of an angle: one turn, and the start of the turn in which its values are given.
  double period = 0;
  double turn_start = 0;
  bool is_nonnegative = false;  ///< as Definition::is_nonnegative, for this variable alone
  /// If it has one, its symbol and its rate are those of its lead over that; see joint_shifts.hpp.
  std::optional<Carrier> carrier;
  /// Then `text` is an equation, and `rate` its left side less its right, until the model has a
  /// `relaxation`.
  bool is_algebraic = false;
  std::optional<std::size_t> profile;  ///< of a model with space: a number that its nodes share
  double place = 0;                    ///< there: its share of the way along the interval
  std::vector<double> total_weights;   ///< there: its weight in each conserved total
};

/// How the variables of nonlinear algebraic equations are kept on them; see algebraic.hpp.
struct Relaxation {
  double rate = 0;
  std::size_t determinant = 0;  ///< the probe that changes its sign at an impasse
};

struct Parameter {
  std::string name;
  double value = 0;
  /// Where `value` is that of a formula; see formulas.hpp.
  expr::NodeId formula = expr::no_node;
  std::string text;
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
  bool is_algebraic = false;  ///< it has been such a variable, and `text` is still its equation
};

struct Assignment {
  std::string name;
  std::string text;
  expr::NodeId target = expr::no_node;  ///< the symbol of a variable or a parameter
  expr::NodeId value = expr::no_node;
};

/// How an event behaves at the start, and while it waits for others that fire at the same time.
struct EventManner {
  bool fires_at_start = false;   ///< if its condition holds there
  bool is_persistent = true;     ///< or else it is dropped once its condition is false again
  bool has_late_values = false;  ///< computed at its turn, and not when its condition turned true
};

/// Assignments that happen at once when a condition turns true.
struct Event {
  std::string name;  ///< may be empty
  std::string text;  ///< of the condition
  expr::NodeId condition = expr::no_node;
  std::vector<Assignment> assignments;
  std::string priority_text;
  expr::NodeId priority = expr::no_node;  ///< the highest goes first
  EventManner manner;
  std::string delay_text;
  expr::NodeId delay =
      expr::no_node;  ///< how long it waits, as computed when its condition turns true
};

/// A sudden change of the state, as the analysis sees it: an event, or the step of a map.
struct Jump {
  expr::NodeId threshold = expr::no_node;  ///< it fires where this rises through 0; a map has none
  std::vector<expr::NodeId> images;        ///< each variable's value after it
  /// These three are those of the event.
  expr::NodeId condition = expr::no_node;
  expr::NodeId priority = expr::no_node;
  EventManner manner;
};

/// A parameter to vary.
struct Variation {
  std::ptrdiff_t parameter = 0;  ///< an index into Definition::parameters
  Range range;
  std::vector<double> reports;  ///< ascending, distinct and, after `configure`, within the range
  /// Before `configure`, this may name a variable to freeze and vary, in place of `parameter`.
  std::string variable;
  bool has_default_range = false;
  std::optional<Scale> scale;  ///< if one is asked for
  /// The range, the reports and the parameter's value are coordinates of this; see `retransform`.
  ParameterTransform transform;
};

struct Space;

/// A variable at a time that is not positive.
using History = std::function<double(std::ptrdiff_t variable, double time)>;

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
  bool ignores_case = false;    ///< in the names that options give
  std::string time_name = "t";  ///< with underscores after it, where the model declares `t`
  std::vector<Event> events;
  std::string place_of_events;  ///< `file:line:column` of the first
  std::map<std::string, std::string> display_names;
  /// Whether all of the domain is `nonnegative`. `configure` turns that into bounds.
  bool is_nonnegative = false;
  bool is_map = false;  ///< then each variable's `rate` is its next value, until there are `jumps`
  /// These two are set on the way to a diagram; see `derive_jumps` and `add_phase`.
  std::vector<Jump> jumps;
  bool has_phase = false;
  std::optional<Relaxation> relaxation;
  History history;  ///< with delays, once it is configured: at its own values
  std::vector<Measure> measures;
  std::vector<expr::NodeId> probes;  ///< what their statistics are taken of
  std::vector<Condition> conditions;
  /// Those of its arrays; and the model as it was read, with some of them changed.
  std::map<std::string, double> sizes;
  std::function<Definition(const std::map<std::string, double>&)> resized;
  std::shared_ptr<const Space> space;
  int grid_degree = 0;  ///< on which `adapt` is to put a model with space; 0 until one is chosen
  /// What further formulas may use. Null once the symbols have been renumbered.
  std::shared_ptr<const std::vector<expr::Builder::Named>> vocabulary;

  [[nodiscard]] const std::string& name_of(const Variation& variation) const {
    if (!variation.variable.empty()) return variation.variable;
    return parameters[static_cast<std::size_t>(variation.parameter)].name;
  }

  /// The continuation of a configured definition. Throws Error if there is none.
  [[nodiscard]] const Variation& varied() const {
    if (!continuation) throw Error("the model names no parameter to vary");
    return *continuation;
  }

  /// Throws InputError, for a fault that has no one place in the file.
  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(source + ":1:1: " + std::string(cause));
  }
};

}  // namespace furca::model

namespace furca {

const model::Definition& definition_of(const Model& model);
Model model_of(model::Definition definition);

}  // namespace furca
