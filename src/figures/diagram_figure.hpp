#pragma once

#include <string_view>

#include "figures/figure.hpp"
#include "figures/view.hpp"
#include "furca/diagram.hpp"

namespace furca::figures {

/// Follows the name of an array on an axis, lest its two lines be taken for two solutions.
inline constexpr std::string_view array_remark = ", least and greatest element";

/// By default, the most telling variable against the parameter; a cycle shows as its
/// maximum and its minimum, and an array as its greatest and its least element. The curves of a
/// two-parameter diagram show in place of its branches if the view asks for them or has the second
/// parameter on an axis, by default in the plane of the parameters. Throws InputError if the view
/// does not fit the diagram.
Figure diagram_figure(const Diagram& diagram, const View& view = {});

}  // namespace furca::figures
