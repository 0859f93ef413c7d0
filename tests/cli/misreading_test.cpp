#include <fmt/format.h>

#include <string>

#include "support/catch.hpp"
#include "support/shell.hpp"

namespace furca::cli {
namespace {

using Catch::Contains;
using test::Outcome;
using test::Shell;

}  // namespace

TEST_CASE_METHOD(Shell, "A varied parameter that does nothing is named") {
  write("m.yaml",
        "parameters: {a: 1, b: 1, k: 0, c: 1, shown: 1, twice: 2*c}\n"
        "equations: {x: twice + k*a - x}\nobservables: {y: shown*x}");
  for (const std::string command : {"run", "check"}) {
    const auto said = [&](const std::string& words) {
      return furca(fmt::format("{} m.yaml --range 1:2 {}", command, words)).err;
    };
    CHECK_THAT(said("--parameter b"), Contains("varying 'b' does nothing, since no equation"));
    CHECK_THAT(said("--parameter shown"), Contains("varying 'shown' does nothing"));
    CHECK_THAT(said("--parameter a"), Contains("varying 'a' does nothing, since it drops out"));
    CHECK_THAT(said("--parameter c --second b=1:2"), Contains("varying 'b' does nothing"));
    CHECK(said("--parameter a --set k=1").empty());
    CHECK(said("--parameter a --second k=0:2").find("does nothing") == std::string::npos);
    CHECK(said("--parameter c").empty());
  }
  CHECK_THAT(furca("sweep m.yaml --parameter a --range 1:2 --vary k=0,1").out,
             Contains("1 ok, 1 with warnings"));
}

TEST_CASE_METHOD(Shell, "A delay is not taken for a product") {
  const auto [rate, words] = GENERATE(table<std::string, std::string>({
      {"-x(t - tau)", "m.yaml:4:7: write delay(x, tau)"},
      {"1 - part(t - 2*tau)", "write delay(part, tau)"},
      {"-x(t)", "write 'x' alone"},
      {"x(1 - x + t)", "for a product"},
      {"tau(t - 1)", "for a product"},
  }));
  write("m.yaml", "parameters: {tau: 1}\nfunctions: {part: x^2}\nequations:\n  x: " + rate);
  const Outcome outcome = furca("check m.yaml");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(words));
}

TEST_CASE_METHOD(Shell, "A rate that is 0 but for one piece is not taken for 0") {
  write("m.ode", "par a=1.5\nx'=if(0<x&x<1)then(ln(a-1)*(x-0.5))else(0)\ninit x=0.3\n");
  const Outcome outcome = furca("run m.ode --report a=1.5");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("stable equilibrium") && Contains("0.500000"));
}

}  // namespace furca::cli
