#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace furca {

/// A closed interval.
struct Range {
  double low = 0;
  double high = 0;
};

struct VariedParameter {
  std::string name;
  Range range;
};

struct NamedFormula {
  std::string name;
  std::string formula;  ///< in the language of model files
};

/// How cycles are solved.
enum class Method { collocation, shooting };

/// How a parameter's range is searched and drawn.
enum class Scale { linear, log };

struct Progress {
  std::string activity;  ///< in plain words, such as "following cycles"
  int branches = 0;      ///< finished so far
  int points = 0;        ///< special points found so far
};

/// One thing that happened while a branch was followed.
struct TraceEntry {
  int attempt = 0;    ///< counts the tries at branches, from 1
  std::string kind;   ///< of the branch: "equilibria", "cycles" or "bifurcations"
  std::string event;  ///< "step", "refusal", "point", "rejection" or "end"
  double parameter = 0;
  std::optional<double> second_parameter;
  double step = 0;  ///< the scaled length of a step, taken or refused; otherwise 0
  std::string reason;
};

/// What to compute. Whatever is set here wins over the model.
struct Options {
  /// Values of parameters, and initial values of variables.
  std::map<std::string, double> values;
  /// The parameter to vary, or a variable to freeze and vary. If it is not the model's own, the
  /// model's range and reports do not apply, and `range` defaults to one round its value.
  std::optional<std::string> parameter;
  std::optional<Range> range;
  /// Also follow every bifurcation in this parameter.
  std::optional<VariedParameter> second;
  /// Further values at which every solution is listed, by the name of a varied parameter, a
  /// measure or "period". For a variable or an observable, every equilibrium is.
  std::map<std::string, std::vector<double>> reports;

  /// The error sought in each special point, as a share of the range's width.
  double tolerance = 1e-9;
  Method method = Method::collocation;
  /// Whether to look for what is not connected to the solution found from `initial`.
  bool search = true;
  bool cycles = true;
  /// Levels of a period-doubling cascade to follow.
  int max_doublings = 4;
  /// At most 1024; 0 for all cores. Results do not depend on it.
  int threads = 0;

  /// Called often, on the calling thread. Returning false stops the run; the diagram then holds
  /// what had been found, and is not `complete`.
  std::function<bool(const Progress&)> on_progress;

  /// Whether to fill Solution::outline. It changes no other result.
  bool outlines = false;

  /// Told of each step, refusal and candidate point, in order and on the calling thread.
  std::function<void(const TraceEntry&)> on_trace;

  /// Whether to give the lower bound 0 to each variable that starts at 0 or above, and that the
  /// flow cannot take below it.
  bool nonnegative = false;
  /// Sides of the domain, by the variable's name. They may be infinite, and win over `nonnegative`.
  std::map<std::string, Range> domain;
  /// Further observables. Each may use those before it.
  std::vector<NamedFormula> observables;
  /// Variables that become parameters, at their initial values.
  std::vector<std::string> frozen;
  /// Whether to leave out the model's events.
  bool ignore_events = false;
  /// Of the first parameter. By default it is `log` where the range is positive and spans three
  /// decades. On that scale, `tolerance` is a share of the width of the range's logarithm.
  std::optional<Scale> scale;

  /// Scales all work, from 0.01 to 1000. What the work does not reach is among Diagram::doubts.
  double effort = 1;

  /// Further measures, such as {"rate", "1000/period()"}.
  std::vector<NamedFormula> measures;
  /// Whether to fill SpecialPoint::sensitivity.
  bool sensitivity = false;
  /// Whether to compute only one of the images of a solution under the model's symmetries.
  bool symmetry = true;
};

}  // namespace furca
