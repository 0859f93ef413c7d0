#pragma once

#include <array>
#include <string_view>

/// Okabe and Ito's colours, which people with any common colour blindness tell apart, and greys.
namespace furca::figures::palette {

inline constexpr std::string_view black = "#000000";
inline constexpr std::string_view blue = "#0072b2";
inline constexpr std::string_view vermilion = "#d55e00";
inline constexpr std::string_view green = "#009e73";
inline constexpr std::string_view purple = "#cc79a7";
inline constexpr std::string_view orange = "#e69f00";
inline constexpr std::string_view sky = "#56b4e9";
inline constexpr std::string_view yellow = "#f0e442";
inline constexpr std::string_view grey = "#777777";
inline constexpr std::string_view pale = "#c4c4c4";

/// For things that have no colour of their own.
inline constexpr std::array by_turns{blue, vermilion, green, purple, orange, sky};

}  // namespace furca::figures::palette
