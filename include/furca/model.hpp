#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace furca {

namespace model {
struct Definition;
}

/// Validated ODEs, or a map. It never changes, is cheap to copy, and may be shared by threads.
class Model {
 public:
  /// Reads XPPAUT from a file that ends in .ode, SBML from .xml or .sbml, and YAML from any other.
  /// Throws InputError if the file cannot be read or holds a mistake.
  static Model from_file(const std::filesystem::path& path);

  /// As from_file; `source` stands for the file's name in messages.
  static Model from_yaml(std::string_view text, std::string_view source = "model");

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<std::string> parameters() const;

 private:
  explicit Model(std::shared_ptr<const model::Definition> definition);
  friend const model::Definition& definition_of(const Model& model);
  friend Model model_of(model::Definition definition);

  std::shared_ptr<const model::Definition> definition_;
};

}  // namespace furca
