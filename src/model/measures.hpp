#pragma once

#include <span>

#include "model/definition.hpp"

namespace furca::model {

/// The model must have its vocabulary still. Throws expr::Mistake.
void add_measure(Definition& model, const std::string& name, std::string_view text);

/// The same for those of the options. Throws InputError.
void add_measures(Definition& model, std::span<const NamedFormula> added);

/// Asks for reports where `name` has these `values`. False unless it is a measure, a variable, an
/// observable or the period.
bool add_conditions(Definition& model, const std::string& name, std::span<const double> values);

/// Once time has become a phase: throws InputError if a measure still depends on it.
void require_measurable(const Definition& model);

}  // namespace furca::model
