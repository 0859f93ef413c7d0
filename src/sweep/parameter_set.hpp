#pragma once

#include <map>
#include <string>
#include <vector>

namespace furca::sweep {

struct ParameterSet {
  std::map<std::string, double> values;  ///< of parameters, and initial values of variables
  std::vector<std::string> labels;       ///< the user's own cells
  std::string fault;                     ///< why it cannot be computed, or nothing
};

}  // namespace furca::sweep
