#pragma once

#include <optional>

#include "flow/trace.hpp"
#include "model/frame.hpp"

namespace furca::search {

/// Of a forced system: a cycle of one forcing period, by Newton's method on the map over that
/// period, from `state`.
std::optional<flow::Trace> response_near(const model::Frame& frame, const Vector& state,
                                         double parameter);

}  // namespace furca::search
