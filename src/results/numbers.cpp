#include "results/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace furca::results {
namespace {

/// Keeps a power of ten, whose logarithm may be rounded either way, in its own decade.
constexpr double slack = 1e-9;

template <class... Format>
void append_number(std::string& out, double value, Format... format) {
  std::array<char, 40> digits{};
  const char* end =
      std::to_chars(digits.data(), digits.data() + digits.size(), value, format...).ptr;
  out.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

struct Scientific {
  std::string mantissa;
  int exponent = 0;

  [[nodiscard]] std::string text() const { return mantissa + 'e' + std::to_string(exponent); }
  [[nodiscard]] bool is_readable_in_full(int digits) const {
    return exponent >= -4 && exponent < digits;
  }
};

template <class... Precision>
Scientific scientific(double value, Precision... precision) {
  std::string text;
  append_number(text, value, std::chars_format::scientific, precision...);
  const std::size_t mark = text.find('e');
  return {text.substr(0, mark), std::stoi(text.substr(mark + 1))};
}

std::string not_finite(double value) {
  if (std::isnan(value)) return "-";
  return value > 0 ? "inf" : "-inf";
}

}  // namespace

void append_exact(std::string& out, double value) {
  append_number(out, value);
}

std::string exact(double value) {
  if (!std::isfinite(value)) return not_finite(value);
  if (value == 0) return "0";
  const Scientific form = scientific(value);
  if (!form.is_readable_in_full(parameter_digits)) return form.text();
  std::string text;
  append_number(text, value, std::chars_format::fixed);
  return text;
}

std::string significant(double value, int digits) {
  if (!std::isfinite(value) || value == 0) return exact(value);
  const Scientific form = scientific(value, digits - 1);
  if (!form.is_readable_in_full(digits)) return form.text();
  std::string text;
  append_number(text, value, std::chars_format::fixed, digits - 1 - form.exponent);
  return text;
}

std::string significant(std::complex<double> value, int digits) {
  if (value.imag() == 0) return significant(value.real(), digits);
  return significant(value.real(), digits) + " +/- " + significant(std::abs(value.imag()), digits) +
         'i';
}

double round_to(double value, int digits) {
  std::string text;
  append_number(text, value, std::chars_format::scientific, digits - 1);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::string rounded(double value, int digits) {
  return exact(round_to(value, digits));
}

std::string within_error(double value, double error) {
  if (!std::isfinite(value) || !std::isfinite(error)) return significant(value, 1);
  if (std::abs(value) <= error) return "0";
  const double last_place = std::ceil(std::log10(error) - slack);
  const double digits = scientific(value).exponent - last_place + 1;
  return significant(value, static_cast<int>(std::clamp<double>(digits, 1, parameter_digits)));
}

std::string error_bound(double error) {
  if (!std::isfinite(error) || error <= 0) return exact(error);
  const Scientific form = scientific(error, 2);
  const int digit = form.mantissa.front() - '0' + (form.mantissa.ends_with("00") ? 0 : 1);
  if (digit == 10) return Scientific{"1", form.exponent + 1}.text();
  return Scientific{std::to_string(digit), form.exponent}.text();
}

int supported_digits(double relative_error) {
  const double digits = std::floor(slack - std::log10(relative_error));
  return digits >= 1 ? static_cast<int>(std::min<double>(digits, value_digits)) : 1;
}

}  // namespace furca::results
