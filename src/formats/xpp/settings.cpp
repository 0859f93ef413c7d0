#include "formats/xpp/settings.hpp"

#include "expr/unicode.hpp"
#include "model/ranges.hpp"

namespace furca::formats::xpp {
namespace {

/// Null if there is none. XPPAUT allows further letters after a name.
const Item* last_option(std::span<const Item> options, std::string_view name) {
  const Item* last = nullptr;
  for (const Item& option : options) {
    if (option.value && expr::ascii_lower(option.name).starts_with(name)) last = &option;
  }
  return last;
}

}  // namespace

bool has_discrete_time(std::span<const Item> options) {
  const Item* method = last_option(options, "meth");
  return method != nullptr && expr::ascii_lower(method->value.value_or("")).starts_with('d');
}

void warn_of_ignored_options(std::span<const Item> options, bool uses_time, const Script& script) {
  if (const Item* fold = last_option(options, "fold"))
    script.warn(fold->name, "furca finds angles from the equations, and `simulate` lets them grow");
  const Item* start = last_option(options, "t0");
  if (uses_time && start != nullptr && number_in(*start, script) != 0)
    script.warn(start->name, "furca starts a simulation at t = 0, whatever 't0' is");
}

std::optional<Range> continuation_range(std::span<const Item> options, double value,
                                        const Script& script) {
  const Item* low = last_option(options, "parmin");
  const Item* high = last_option(options, "parmax");
  const bool is_given = low != nullptr || high != nullptr;
  Range range{low != nullptr ? number_in(*low, script) : 0,
              high != nullptr ? number_in(*high, script) : 2};
  if (!is_given && (value < range.low || value > range.high)) range = model::range_around(value);
  const auto fault = model::fault_of(range);
  if (!fault) return range;
  for (const Item* bound : {low, high}) {
    if (bound == nullptr) continue;
    script.warn(bound->name, "'parmin' and 'parmax' are ignored, since the range " + *fault);
    break;
  }
  return std::nullopt;
}

}  // namespace furca::formats::xpp
