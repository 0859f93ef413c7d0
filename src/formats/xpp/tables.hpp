#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/xpp/script.hpp"

namespace furca::formats::xpp {

/// A `table`: values at evenly spaced places, which a file or a formula of `t` gives.
struct Lookup {
  enum class Between : std::uint8_t { lines, steps, cubics };

  std::size_t count = 0;
  double low = 0;
  double high = 0;
  Between between = Between::lines;
  std::string_view formula;    ///< empty for a file
  std::vector<double> values;  ///< of a file
  /// The name of the function that interpolates it, once a formula has needed that.
  std::string interpolant;

  [[nodiscard]] double spacing() const { return (high - low) / static_cast<double>(count - 1); }
  [[nodiscard]] double place(std::size_t entry) const {
    return low + spacing() * static_cast<double>(entry);
  }
  /// The entry that lies at `x`, but for rounding.
  [[nodiscard]] std::optional<std::size_t> entry_at(double x) const;
};

/// From what follows a table's name: `% count low high formula`, or the name of a file in the
/// model's folder or below it. Throws InputError.
Lookup read_lookup(std::string_view declaration, const Script& script);

/// Such as `w[3]`, for an entry of a table or of a `special`.
std::string element_name(std::string_view array, std::size_t entry);

/// A formula of `t` that joins the elements of `array`, and goes on straight beyond both ends.
std::string interpolation_of(const Lookup& table, std::string_view array);

}  // namespace furca::formats::xpp
