// Catch2 2 cannot skip a test, so the exit status tells CTest.

#if FURCA_CATCH_VERSION == 2
#define CATCH_CONFIG_RUNNER
#else
#include <catch2/catch_session.hpp>
#endif

#include <iostream>
#include <set>

#include "support/catch.hpp"

namespace {

std::set<std::string>& absent() {
  static std::set<std::string> names;
  return names;
}

}  // namespace

bool furca::test::has_outside(bool is_present, const std::string& what) {
  if (!is_present) absent().insert(what);
  return is_present;
}

int main(int count, char** words) {
  Catch::Session session;
  // Catch2 3 would draw a new one for each run.
  session.configData().rngSeed = 0;
  if (session.run(count, words) != 0) return 1;
  for (const std::string& what : absent()) std::cout << "skipped: this needs " << what << '\n';
  return absent().empty() ? 0 : FURCA_SKIP_STATUS;
}
