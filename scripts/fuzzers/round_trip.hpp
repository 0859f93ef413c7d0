#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "furca/errors.hpp"
#include "model/source.hpp"
#include "model/yaml_reader.hpp"
#include "model/yaml_writer.hpp"

namespace furca::fuzz {

/// Any bytes give a mistake with a place, or a model whose YAML reads back as the same model.
inline void check_round_trip(model::Definition (*read)(const model::Source&),
                             const std::uint8_t* data, std::size_t size) {
  std::string yaml;
  try {
    yaml = model::to_yaml(read({"m", {reinterpret_cast<const char*>(data), size}}));
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with("m:")) std::abort();
    return;
  }
  // Written out, arrays may exceed the limits of a YAML file.
  constexpr std::size_t most_bytes = 100'000;
  if (yaml.size() < most_bytes && model::to_yaml(model::read_yaml({"m", yaml})) != yaml)
    std::abort();
}

}  // namespace furca::fuzz
