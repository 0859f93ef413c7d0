#pragma once

namespace furca::cli {

/// A portable program gives way to its build for AVX2, if that is beside it and the processor can
/// run it. Returns otherwise.
void switch_to_vector_build(char** argv);

}  // namespace furca::cli
