#pragma once

#include "cli/option_table.hpp"

namespace furca::cli {

extern const OptionGroup set_options;
extern const OptionGroup sweep_options;

}  // namespace furca::cli
