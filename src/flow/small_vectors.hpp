#pragma once

#include <sundials/sundials_nvector.h>

namespace furca::flow {

/// Gives a serial vector, and all that CVODES clones from it, operations without the special
/// cases and nested calls of the stock ones, which dominate a step when there are few variables.
void use_small_vector_operations(N_Vector vector);

}  // namespace furca::flow
