#include "figures/result_pictures.hpp"

#include "figures/diagram_figure.hpp"
#include "figures/figure_svg.hpp"
#include "figures/profile_sheet.hpp"
#include "figures/report.hpp"
#include "figures/sensitivity_figure.hpp"

namespace furca::figures {

std::vector<results::File> result_pictures(const Diagram& diagram, std::string_view equations) {
  std::vector<results::File> files;
  files.push_back({"diagram.svg", figure_svg(diagram_figure(diagram))});
  if (diagram.second) {
    files.push_back({"plane.svg", figure_svg(diagram_figure(diagram, {.shows_curves = true}))});
  }
  if (const auto sheet = profile_overview(diagram))
    files.push_back({"profiles.svg", sheet_svg(*sheet)});
  if (const auto bars = sensitivity_figure(diagram))
    files.push_back({"sensitivity.svg", figure_svg(*bars)});
  files.push_back({"report.html", report_html(diagram, equations)});
  return files;
}

}  // namespace furca::figures
