#pragma once

#include <span>
#include <string>
#include <string_view>

#include "furca/diagram.hpp"

namespace furca::figures {

/// A page that needs no other file and no network. It shows `equations` as they are.
std::string report_html(const Diagram& diagram, std::string_view equations);

/// What the viewer reads, as JSON. web/types.d.ts describes it.
std::string report_data(const Diagram& diagram, std::string_view equations);

/// The files in src/web, which the build embeds.
extern const std::string_view report_page;
extern const std::string_view report_style;
extern const std::span<const std::string_view> report_modules;

}  // namespace furca::figures
