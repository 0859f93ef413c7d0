#include "figures/report.hpp"

#include "results/text.hpp"

namespace furca::figures {
namespace {

/// No `<` is left, so no text of the user's can end the element that holds the data.
void append_inert(std::string& out, std::string_view json) {
  for (std::size_t next = 0; (next = json.find('<')) != std::string_view::npos;) {
    out.append(json.substr(0, next)).append("\\u003c");
    json.remove_prefix(next + 1);
  }
  out += json;
}

}  // namespace

std::string report_html(const Diagram& diagram, std::string_view equations) {
  const std::string data = report_data(diagram, equations);
  std::string out;
  std::size_t size = report_page.size() + report_style.size() + data.size();
  for (const std::string_view part : report_modules) size += part.size();
  out.reserve(size + 1024);
  // Only the page is searched for its slots, and never what has been put into one.
  std::string_view rest = report_page;
  const auto up_to = [&](std::string_view slot) -> std::string& {
    const std::size_t place = rest.find(slot);
    out += rest.substr(0, place);
    rest.remove_prefix(place + slot.size());
    return out;
  };
  up_to("{{title}}") += results::xml_text(diagram.name);
  up_to("{{style}}") += report_style;
  append_inert(up_to("{{data}}"), data);
  up_to("{{script}}");
  for (const std::string_view part : report_modules) out += part;
  out += rest;
  return out;
}

}  // namespace furca::figures
