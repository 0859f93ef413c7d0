#include <array>
#include <numbers>
#include <string>
#include <vector>

#include "expr/rewrite.hpp"
#include "model/events.hpp"
#include "model/periods.hpp"
#include "model/probe.hpp"
#include "support/catch.hpp"
#include "support/framed_model.hpp"

namespace furca::model {
namespace {

TEST_CASE("a comparison does not hide a part of the forcing's period", "[model]") {
  const auto period_of = [](const std::string& yaml) {
    Definition model = test::definition_in_p(yaml);
    return expr::evaluate(model.graph, forcing_period(model).value(), std::array{0.0, 0.0, 0.0});
  };
  constexpr double pi = std::numbers::pi;
  CHECK(period_of("equations: {x: 1}\nevents: [{when: x > 2 + sin(t)/5, set: {x: 0}}]") ==
        Approx(2 * pi));
  CHECK(period_of("equations:\n  x: 3 - x + max(0, x - 2)*cos(t)") == Approx(2 * pi));
  CHECK(period_of("equations:\n  x: cos(2*t) - x + heav(p - 0.999)*cos(t)") == Approx(2 * pi));
  CHECK(period_of("equations:\n  x: abs(x*sin(t)) - x") == Approx(pi));
  CHECK(period_of("equations:\n  x: mod(t - x, 24) - x") == Approx(24));
}

}  // namespace
}  // namespace furca::model
