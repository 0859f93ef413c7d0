#pragma once

#include <optional>

#include "flow/history.hpp"

namespace furca::flow {

/// What a member of an ensemble with delays keeps between its steps.
struct Memory {
  /// So many echoes of each lag's variable, evenly within its delay, stand for the whole history.
  static constexpr Index echoes_per_lag = 2;

  /// Of the state, and not of coordinates. If there is none, it has always been the start.
  History::Before before;
  std::optional<History> history;
  Vector echoes;
  Vector echo_rates;

  std::optional<History> shadow_history;
  Vector shadow;
  /// The squares of the shadow and of the rates, as means over about the longest delay.
  double shadow_power = 0;
  double flow_power = 0;
};

}  // namespace furca::flow
