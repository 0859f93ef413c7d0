#pragma once

#include <string>
#include <vector>

#include "expr/graph.hpp"

namespace furca::model {

/// One number from the course of one or two probes over a whole solution.
struct Statistic {
  enum class Kind {
    period,
    mean,
    max,
    min,
    amplitude,
    peaks,
    lag,
    constant,  ///< a parameter
    steady,    ///< the value at an equilibrium, which a cycle lacks
  };

  Kind kind = Kind::period;
  std::size_t first_probe = 0;  ///< an index into Definition::probes; any second one follows it
};

/// A formula of statistics. In its graph, symbol k is statistic k.
struct Measure {
  std::string name;
  std::string text;  ///< empty for one that only serves a report; those come last
  std::vector<Statistic> statistics;
  expr::Graph graph;
  expr::NodeId value = expr::no_node;
};

/// A value of a measure at which solutions are reported.
struct Condition {
  std::size_t measure = 0;
  double value = 0;
  std::string words;  ///< such as "period = 8"
};

}  // namespace furca::model
