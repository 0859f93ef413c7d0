#include "expr/pack_exponential.hpp"

#include <limits>
#include <random>

#include "support/catch.hpp"

namespace furca::expr {
namespace {

TEST_CASE("the exponential of a pack agrees with the library's to its last places") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> decades(-20, 2.85);
  double worst = 0;
  for (int k = 0; k < 20000; ++k) {
    const double x = (k % 2 == 0 ? 1 : -1) * std::pow(10, decades(random));
    worst = std::max({worst, std::abs(pack_exp(broadcast(x))[0] / std::exp(x) - 1),
                      std::abs(pack_expm1(broadcast(x))[1] / std::expm1(x) - 1)});
  }
  CHECK(worst < 3 * std::numeric_limits<double>::epsilon());
  CHECK(std::isinf(pack_exp(broadcast(800))[0]));
  CHECK(pack_expm1(broadcast(-800))[0] == -1);
  CHECK(std::isnan(pack_exp(broadcast(NAN))[0]));
}

}  // namespace
}  // namespace furca::expr
