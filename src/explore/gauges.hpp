#pragma once

#include "explore/monitor.hpp"
#include "explore/remarks.hpp"
#include "model/definition.hpp"

// Wide ranges are explored in a coordinate that spreads their decades; see model::Gauge.
namespace furca::explore {

/// Gives each varied parameter the gauge that suits its range.
void choose_gauges(model::Definition& definition, const Options& options, Remarks& remarks,
                   Monitor& monitor);

/// Turns all coordinates in `diagram` into values of the parameters.
void remove_gauges(const model::Definition& definition, Diagram& diagram);

}  // namespace furca::explore
