#pragma once

#include "furca/options.hpp"
#include "portrait/simulation.hpp"

namespace furca::portrait {

/// What `simulate` does, for a model with space as it was read. It takes finer grids until two
/// agree, or else warns. The rows have the shown columns, at even times.
std::optional<EarlyEnd> simulate_in_space(const model::Definition& definition,
                                          const Options& options, Timing timing,
                                          const RowSink& sink, std::vector<std::string>& warnings);

}  // namespace furca::portrait
