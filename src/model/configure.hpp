#pragma once

#include <string>
#include <vector>

#include "furca/options.hpp"
#include "model/definition.hpp"

namespace furca::model {

/// `definition` with the values of `options` in it, and what it asks to vary and report. The
/// result always has a `continuation`, and is autonomous or periodic in time. Throws InputError for
/// options that are out of bounds or do not fit the model, and adds to `warnings` what it leaves
/// out. Observables of time can have no value in a diagram, and are named in `notes` instead, if
/// there are such.
Definition configure(const Definition& definition, const Options& options,
                     std::vector<std::string>& warnings, std::vector<std::string>* notes = nullptr);

/// `definition` with the values of `options` in it, for questions in which no parameter varies.
Definition at_own_values(Definition definition, const Options& options);

}  // namespace furca::model
