#pragma once

#include "portrait/portrait.hpp"

namespace furca::portrait {

/// Completes the portrait of a map, a forced model or one with events, whose flow has no one
/// direction at each point. It shows what `initial` leads to, and chooses the window.
void add_sampled_orbit(model::Definition definition, const Choices& choices, Portrait& portrait);

/// Brings the angles of all paths into their turns, and fits the window to those.
void wrap_paths(const Choices& choices, Portrait& portrait);

}  // namespace furca::portrait
