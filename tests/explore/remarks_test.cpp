#include "explore/remarks.hpp"

#include "support/catch.hpp"

namespace furca::explore {
namespace {

using Texts = std::vector<std::string>;

TEST_CASE("remarks on one topic are merged, and still say where", "[explore]") {
  Remarks remarks;
  for (const double value : {3.0, 2.5, 1.0, 2.5})
    remarks.add({Severity::warning, "lost at " + std::to_string(value), "lost", value});
  remarks.warn("another");
  remarks.warn("another");
  for (int k = 1; k <= 9; ++k)
    remarks.add({Severity::note, "cut at " + std::to_string(k), "lost", 1.0 * k});
  CHECK(remarks.texts(Severity::warning) ==
        Texts{"lost at 3.000000; likewise at 1, 2.5", "another"});
  CHECK(remarks.texts(Severity::note) == Texts{"cut at 1; likewise at 8 more values, from 2 to 9"});
}

}  // namespace
}  // namespace furca::explore
