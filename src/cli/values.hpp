#pragma once

// The values of options. Each function throws InputError, which says what was expected.

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "furca/options.hpp"

namespace furca::cli {

[[noreturn]] void reject(std::string_view text, std::string_view expected);

/// A finite number.
double parse_number(std::string_view text);
/// A whole number, at least 0.
int parse_count(std::string_view text);
/// LO:HI
Range parse_range(std::string_view text);
/// LO:HI, where each may be `inf` or `-inf`
Range parse_side(std::string_view text);
/// What lies between the commas, which may be empty.
std::vector<std::string_view> parse_list(std::string_view text);
/// V[,V...]
std::vector<double> parse_numbers(std::string_view text);
/// The two sides of NAME=VALUE.
std::pair<std::string, std::string_view> parse_assignment(std::string_view text);

}  // namespace furca::cli
