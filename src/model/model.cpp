#include "furca/model.hpp"

#include <utility>

#include "expr/unicode.hpp"
#include "model/definition.hpp"
#include "model/source.hpp"
#include "model/xpp/reader.hpp"
#include "model/yaml_reader.hpp"

namespace furca {
namespace {

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named& one : all) names.push_back(one.name);
  return names;
}

}  // namespace

Model::Model(std::shared_ptr<const model::Definition> definition)
    : definition_(std::move(definition)) {}

Model Model::from_file(const std::filesystem::path& path) {
  const bool is_xpp = expr::ascii_lower(path.extension().string()) == ".ode";
  const auto read = is_xpp ? model::xpp::read : model::read_yaml;
  return Model(std::make_shared<const model::Definition>(read(model::Source::read(path))));
}

Model Model::from_yaml(std::string_view text, std::string_view source) {
  return Model(
      std::make_shared<const model::Definition>(model::read_yaml({std::string(source), text})));
}

const std::string& Model::name() const {
  return definition_->name;
}

std::vector<std::string> Model::variables() const {
  return names_of(definition_->variables);
}

std::vector<std::string> Model::parameters() const {
  return names_of(definition_->parameters);
}

const model::Definition& definition_of(const Model& model) {
  return *model.definition_;
}

}  // namespace furca
