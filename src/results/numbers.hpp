#pragma once

// Numbers as text. Nothing here depends on the locale.

#include <complex>
#include <string>

namespace furca::results {

/// The most significant digits shown of a bifurcation's parameter, and of anything else.
inline constexpr int parameter_digits = 10;
inline constexpr int value_digits = 6;

/// Appends the shortest text that reads back as `value`.
void append_exact(std::string& out, double value);

/// As append_exact, for people: 0.0001 and 1e-7 in place of 1e-04 and 1e-07.
std::string exact(double value);

/// Rounded to `digits` significant digits, with trailing zeros; "-" for NaN.
std::string significant(double value, int digits);
std::string significant(std::complex<double> value, int digits);

/// The number that `value` reads as with `digits` significant digits.
double round_to(double value, int digits);

/// As `significant`, without trailing zeros.
std::string rounded(double value, int digits = value_digits);

/// With a last digit whose unit is no smaller than `error`; "0" if `value` is within it of zero.
std::string within_error(double value, double error);

/// Rounded up to one digit.
std::string error_bound(double error);

/// How many digits of a value to show: from 1 to `value_digits`.
int supported_digits(double relative_error);

}  // namespace furca::results
