#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "furca/options.hpp"
#include "model/definition.hpp"

namespace furca::portrait {

struct Timing {
  double end = 0;  ///< negative to run backwards
  /// Between rows. Without it, there are 500 even steps, and a further row at each step of the
  /// integrator and at each corner, and two at each event.
  std::optional<double> step;
};

struct EarlyEnd {
  std::string message;
  bool has_run_away = false;  ///< whether the last values are huge
};

using RowSink = std::function<void(double time, const Values& values)>;

/// A model as it was read, made ready for `simulate`. Throws InputError.
model::Definition ready_to_simulate(model::Definition definition, const Options& options);

/// One for each number in Values: the variables, then the observables.
std::vector<std::string> value_names(const model::Definition& definition);

/// Follows the solution from the model's initial values, and passes its rows to `sink` as they
/// come, the one at the end included. Returns why it ended early, if it did. Throws InputError if
/// an initial value is missing or the equations have no value there. Events must set only
/// variables, as `ready_to_simulate` ensures.
std::optional<EarlyEnd> simulate(const model::Definition& definition, const Timing& timing,
                                 const RowSink& sink, std::vector<std::string>& warnings);

/// What `simulate` does with a map, whose time counts its steps.
std::optional<EarlyEnd> iterate(const model::Definition& definition, const Timing& timing,
                                const RowSink& sink);

}  // namespace furca::portrait
