#include "results/result_files.hpp"

#include "formats/yaml/writer.hpp"
#include "results/file_names.hpp"
#include "results/numbers.hpp"
#include "results/result_csv.hpp"
#include "results/result_json.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {

std::string model_file(const model::Definition& configured, const Options& options) {
  std::string text = "# The model as furca " FURCA_VERSION " ran it. To repeat the run:\n";
  text += "#   furca run model.yaml --tolerance " + exact(options.tolerance);
  text.append(" --method ").append(keyword(options.method));
  text += " --max-doublings " + std::to_string(options.max_doublings);
  if (options.effort != 1) text += " --effort " + exact(options.effort);
  if (!options.search) text += " --no-search";
  if (!options.cycles) text += " --no-cycles";
  if (!options.symmetry) text += " --no-symmetry";
  if (options.sensitivity) text += " --sensitivity";
  for (const model::Condition& condition : configured.conditions) {
    // Its name is one of the model's, and so needs no quotes.
    std::string word = condition.words;
    std::erase(word, ' ');
    text += " --report " + word;
  }
  return text + '\n' + formats::yaml::write(configured);
}

std::vector<File> result_files(const Diagram& diagram, std::string model_text,
                               std::vector<File> pictures) {
  std::vector<File> files;
  files.push_back({"model.yaml", std::move(model_text)});
  files.push_back({"points.csv", points_csv(diagram)});
  files.push_back({"regimes.csv", regimes_csv(diagram)});
  if (!diagram.iterates.empty())
    files.push_back({std::string(iterates_file), iterates_csv(diagram)});
  for (const Branch& branch : diagram.branches) {
    files.push_back({branch_file(branch), branch_csv(diagram, branch)});
  }
  for (const SpecialPoint& point : diagram.points) {
    if (has_orbit(point)) files.push_back({orbit_file(point), orbit_csv(diagram, point.orbit)});
  }
  for (File& picture : pictures) files.push_back(std::move(picture));
  files.push_back({std::string(index_file), ""});
  files.back().content = result_json(diagram, names_of(files));
  return files;
}

}  // namespace furca::results
