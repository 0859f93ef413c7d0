#include "furca/model.hpp"

#include <utility>

#include "expr/unicode.hpp"
#include "formats/sbml/reader.hpp"
#include "formats/source.hpp"
#include "formats/xpp/reader.hpp"
#include "formats/yaml/reader.hpp"
#include "model/definition.hpp"

namespace furca {
namespace {

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named& one : all) names.push_back(one.name);
  return names;
}

model::Definition read_by_ending(const std::filesystem::path& path) {
  const std::string ending = expr::ascii_lower(path.extension().string());
  if (ending == ".xml" || ending == ".sbml") return formats::sbml::read(path);
  const auto read = ending == ".ode" ? formats::xpp::read : formats::yaml::read;
  return read(formats::Source::read(path));
}

}  // namespace

Model::Model(std::shared_ptr<const model::Definition> definition)
    : definition_(std::move(definition)) {}

Model Model::from_file(const std::filesystem::path& path) {
  return Model(std::make_shared<const model::Definition>(read_by_ending(path)));
}

Model Model::from_yaml(std::string_view text, std::string_view source) {
  return Model(
      std::make_shared<const model::Definition>(formats::yaml::read({std::string(source), text})));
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

Model model_of(model::Definition definition) {
  return Model(std::make_shared<const model::Definition>(std::move(definition)));
}

const model::Definition& definition_of(const Model& model) {
  return *model.definition_;
}

}  // namespace furca
