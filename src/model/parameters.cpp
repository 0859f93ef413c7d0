#include "model/parameters.hpp"

#include <cmath>
#include <utility>

namespace furca::model {
namespace {

/// Without those of variables that are yet to be frozen.
std::vector<const Variation*> variations_of_parameters(const Definition& model) {
  std::vector<const Variation*> all;
  for (const auto* varied : {&model.continuation, &model.second}) {
    if (*varied && (*varied)->variable.empty()) all.push_back(&**varied);
  }
  return all;
}

}  // namespace

std::vector<double> own_parameters(const Definition& model) {
  std::vector<double> values;
  values.reserve(model.parameters.size());
  for (const Parameter& parameter : model.parameters) values.push_back(parameter.value);
  return values;
}

std::vector<double> general_parameters(const Definition& model, Pseudorandom& random) {
  std::vector<double> values = own_parameters(model);
  for (const Variation* varied : variations_of_parameters(model))
    values[varied->parameter] = random.between(varied->range.low, varied->range.high);
  return values;
}

std::vector<std::vector<double>> parameters_across(const Definition& model,
                                                   std::span<const double> shares) {
  std::vector<std::vector<double>> all(1, own_parameters(model));
  for (const Variation* varied : variations_of_parameters(model)) {
    for (std::vector<double> values : std::exchange(all, {})) {
      for (const double share : shares) {
        values[varied->parameter] = std::lerp(varied->range.low, varied->range.high, share);
        all.push_back(values);
      }
    }
  }
  return all;
}

}  // namespace furca::model
