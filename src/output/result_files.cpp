#include "output/result_files.hpp"

#include "model/yaml_writer.hpp"
#include "output/diagram_figure.hpp"
#include "output/figure_svg.hpp"
#include "output/file_names.hpp"
#include "output/numbers.hpp"
#include "output/report.hpp"
#include "output/result_csv.hpp"
#include "output/result_json.hpp"
#include "output/vocabulary.hpp"

namespace furca::output {

std::string model_file(const model::Definition& configured, const Options& options) {
  std::string text = "# The model as furca " FURCA_VERSION " ran it. To repeat the run:\n";
  text += "#   furca run model.yaml --tolerance " + exact(options.tolerance);
  text.append(" --method ").append(keyword(options.method));
  text += " --max-doublings " + std::to_string(options.max_doublings);
  if (!options.search) text += " --no-search";
  if (!options.cycles) text += " --no-cycles";
  return text + '\n' + model::to_yaml(configured);
}

std::vector<File> result_files(const Diagram& diagram, std::string model_text, Plots plots,
                               std::string_view summary) {
  std::vector<File> files;
  files.push_back({"model.yaml", std::move(model_text)});
  files.push_back({"points.csv", points_csv(diagram)});
  for (const Branch& branch : diagram.branches) {
    files.push_back({branch_file(branch), branch_csv(diagram, branch)});
  }
  for (const SpecialPoint& point : diagram.points) {
    if (has_orbit(point)) files.push_back({orbit_file(point), orbit_csv(diagram, point.orbit)});
  }
  if (plots == Plots::drawn) {
    files.push_back({"diagram.svg", figure_svg(diagram_figure(diagram))});
    if (diagram.second) {
      files.push_back({"plane.svg", figure_svg(diagram_figure(diagram, {.shows_curves = true}))});
    }
    files.push_back(
        {"report.html", report_html(diagram, summary.empty() ? files.front().content : summary)});
  }

  files.push_back({std::string(index_file), ""});
  files.back().content = result_json(diagram, names_of(files));
  return files;
}

}  // namespace furca::output
