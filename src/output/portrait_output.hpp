#pragma once

#include <string>

#include "output/figure.hpp"
#include "portrait/portrait.hpp"

namespace furca::output {

/// Such as "stable focus".
std::string_view plain_words(portrait::EquilibriumType type);
std::string_view plain_words(portrait::Path::Kind kind);

Figure portrait_figure(const portrait::Portrait& portrait, std::string title);

/// One row for each point of each equilibrium, cycle, separatrix, trajectory and nullcline.
std::string portrait_csv(const portrait::Portrait& portrait);

/// The equilibria and cycles, in the two quantities on the axes, for people to read.
std::string portrait_table(const portrait::Portrait& portrait);

}  // namespace furca::output
