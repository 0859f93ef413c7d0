#pragma once

#include <string>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::results {

/// By how many percent something at a point changes with 1% more of a parameter.
struct Effect {
  std::string parameter;
  double percent = 0;
};

/// The parameters that matter most to one thing.
struct Effects {
  std::string subject;  ///< such as "LP1", or "period at AT1"
  /// False where the subject is 0. A `percent` is then a hundred times the change itself.
  bool is_relative = true;
  std::vector<Effect> largest;
};

/// On a bifurcation's place; on a report's period and measures.
std::vector<Effects> effects_at(const Diagram& diagram, const SpecialPoint& point);

/// Such as "1% more a moves LP1 by -10%, s by +1%."
std::string plain_words(const Effects& effects);

}  // namespace furca::results
