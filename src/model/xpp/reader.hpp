#pragma once

#include "model/definition.hpp"
#include "model/source.hpp"

namespace furca::model::xpp {

/// The model in an XPPAUT file, with its formulas in furca's own language. Throws InputError.
Definition read(const Source& source);

}  // namespace furca::model::xpp
