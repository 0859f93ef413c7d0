#pragma once

#include <cstddef>
#include <string_view>

#include "expr/formula.hpp"

namespace furca::expr {

/// The first token at or after `offset`. Signs pasted from a paper count as their plain kin.
/// Throws Mistake.
Token read_token(std::string_view text, std::size_t offset);

}  // namespace furca::expr
