#pragma once

#include "furca/diagram.hpp"
#include "model/definition.hpp"

namespace furca::portrait {

/// The time that a cycle gains from a small kick to each variable, at each phase.
struct PhaseResponse {
  struct Row {
    double phase = 0;
    std::vector<double> values;
    std::vector<double> responses;  ///< NaN for a variable that a conserved total determines
  };

  std::vector<std::string> variables;
  double period = 0;
  std::vector<Row> rows;  ///< from phase 0 to 1, with two at each event
  std::vector<std::string> warnings;
};

/// Of the cycle that holds the initial state, or else that which it leads to. The response is the
/// periodic solution of the adjoint equation whose product with the field is 1 (Malkin); it jumps
/// by the transposed saltation matrix at events and switches. Throws InputError if there is no such
/// cycle with a phase of its own.
PhaseResponse compute_phase_response(const model::Definition& definition);

}  // namespace furca::portrait
