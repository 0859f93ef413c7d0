#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "model/definition.hpp"

namespace furca::model {

// A Definition has `delay(formula, tau)` as it is written. A solver sees it in two ways: without
// its delays, which is right for steady states; and unfolded, with one more variable for each lag.
// Such a variable has the rate 0, and whoever uses it gives it its value from the past.

/// A variable at an earlier time.
struct Lag {
  std::ptrdiff_t component = 0;
  expr::NodeId delay = expr::no_node;

  bool operator==(const Lag&) const = default;
};

bool has_delays(const expr::Graph& graph, std::span<const expr::NodeId> roots);
/// In the rates, the observables, the events or the initial values.
bool has_delays(const Definition& model);

/// `roots` with each delay moved onto the first `count` symbols, which are the variables. If there
/// is a symbol for `time`, the delay is taken from that.
std::vector<expr::NodeId> lowered(expr::Graph& graph, std::span<const expr::NodeId> roots,
                                  std::ptrdiff_t count, expr::NodeId time = expr::no_node);
std::vector<expr::NodeId> without_delays(expr::Graph& graph, std::span<const expr::NodeId> roots);

/// Those in lowered `roots`.
std::vector<Lag> lags_in(const expr::Graph& graph, std::span<const expr::NodeId> roots);
/// Lowered `roots`, with the symbol `first + k` for lag k. Symbols from `first` on move up by
/// `room`.
std::vector<expr::NodeId> with_lags(expr::Graph& graph, std::span<const expr::NodeId> roots,
                                    std::span<const Lag> lags, std::ptrdiff_t first,
                                    std::ptrdiff_t room);

/// Appends a variable for each lag, with the domain and the initial value of its own.
std::vector<Lag> unfold(Definition& model);
void remove_delays(Definition& model);

enum class Tried : bool { at_own_values, over_ranges };

/// Throws InputError for a delay that is negative or not constant, or that stands where it cannot.
void require_plain_delays(const Definition& model, Tried tried);
/// The same for what only a simulation can have.
void require_analysable_delays(const Definition& model);
/// The same for any delay, since `job` needs a state of finitely many numbers.
void require_no_delays(const Definition& model, std::string_view job);

}  // namespace furca::model
