#include <cstdint>
#include <cstdlib>

#include "formats/source.hpp"
#include "formats/yaml/reader.hpp"
#include "furca/errors.hpp"
#include "model/events.hpp"
#include "model/formulas.hpp"
#include "model/values.hpp"
#include "portrait/simulation.hpp"

namespace {

struct EnoughRows {};

}  // namespace

/// Any model with events is refused, or is simulated with its times in order and its rows whole.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr double duration = 5;
  constexpr int most_rows = 1500;
  try {
    auto definition =
        furca::formats::yaml::read({"m", {reinterpret_cast<const char*>(data), size}});
    if (definition.events.empty()) return 0;
    furca::model::adapt(definition, {});
    furca::model::require_values(definition);
    furca::model::make_targets_variables(definition);
    double last = 0;
    int rows = 0;
    const auto check_row = [&](double time, const furca::Values& values) {
      if (!(time >= last) ||
          values.size() != definition.variables.size() + definition.observables.size())
        std::abort();
      last = time;
      if (++rows > most_rows) throw EnoughRows{};
    };
    std::vector<std::string> warnings;
    furca::portrait::simulate(definition, {duration}, check_row, warnings);
  } catch (const furca::Error&) {
    return 0;
  } catch (const EnoughRows&) {
    return 0;
  }
  return 0;
}
