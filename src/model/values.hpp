#pragma once

#include <string>
#include <vector>

#include "model/definition.hpp"

// The steps of `configure`, for the commands that need only some. Each throws InputError.
namespace furca::model {

/// Refuses a model that has only observables and events.
void require_equations(const Definition& model);

/// Applies the options that need no continuation: observables, values, the domain's sides, frozen
/// variables and whether events count. A value for `t` freezes time.
void adapt(Definition& model, const Options& options);

/// Sets what to vary and report. A variable among these is frozen, and a parameter loses its
/// formula.
void choose_variations(Definition& model, const Options& options,
                       std::vector<std::string>& warnings);

/// Writes out the parameters' formulas, and turns `nonnegative` into bounds.
void settle(Definition& model, const Options& options);

/// After `settle`: leaves a model that is autonomous or periodic in time, or refuses.
void require_analysable(Definition& model, std::vector<std::string>& warnings);

}  // namespace furca::model
