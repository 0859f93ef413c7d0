#pragma once

#include "connections/connection.hpp"
#include "explore/run.hpp"

namespace furca::explore {

/// A homoclinic, heteroclinic or SNIC point. Its fingerprint is the box around its orbit.
Landmark landmark_of(const Run& run, const model::Frame& frame,
                     const connections::Connection& connection, PointType type);

/// Homoclinic for one saddle, and heteroclinic for more.
PointType type_of(const connections::Connection& connection);

/// Whether `landmark` is a heteroclinic orbit that is already listed, by itself or as part of a
/// loop.
bool is_listed(Run& run, const Landmark& landmark);

}  // namespace furca::explore
