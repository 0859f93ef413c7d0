#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <numbers>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/shell.hpp"
#include "support/xppaut.hpp"

namespace furca::cli {
namespace {

using Catch::Contains;
using Catch::StartsWith;
using test::Outcome;
using test::Rows;
using test::rows_of;

constexpr const char* plain_examples =
    "6x6 acoaster ai atcoaster bob borcol cable chemotax coaster2D doubpend elaspen ev1 evelyn "
    "fhn3d fieldnoy geisel greg henhei idoubpend ielaspen itoy jcoaster jcoaster1 lamomeg lamprey "
    "lecar lin lo lor2 lorenz lorenz2 ml1 nnet pend pendx pp r3b rossler torus toy_ok transient "
    "triple tstheti tsthomi vdp vlsi waterwheel wave wcring wta frontx schnak schnak2 third";
constexpr const char* forced_examples = " fhn forcpend hhred invpend wcstim bvp1 wc";

void check_agreement(const Rows& ours, const Rows& theirs) {
  REQUIRE(theirs.size() == 5);
  REQUIRE(ours.size() == 5);
  for (std::size_t row = 0; row < ours.size(); ++row)
    REQUIRE(ours[row].size() == theirs[row].size());
  for (std::size_t column = 0; column < ours[0].size(); ++column) {
    double size = 0;
    double error = 0;
    for (std::size_t row = 0; row < ours.size(); ++row) {
      size = std::max(size, std::abs(theirs[row][column]));
      error = std::max(error, std::abs(ours[row][column] - theirs[row][column]));
    }
    CAPTURE(column);
    CHECK(error <= 1e-6 * size + 1e-8);
  }
}

std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int k = 1; k <= count; ++k) text += fmt::format(fmt::runtime(pattern), k, k - 1);
  return text;
}

/// AddressSanitizer reserves terabytes of addresses, and is several times slower.
#ifdef __SANITIZE_ADDRESS__
constexpr const char* capped_check = "ulimit -t 100; \"$furca\" check ";
#else
constexpr const char* capped_check = "ulimit -t 10; ulimit -v 400000; \"$furca\" check ";
#endif

}  // namespace

TEST_CASE_METHOD(test::Shell, "XPPAUT's models, and their YAML, have xppaut's solutions",
                 "[outside]") {
  if (!test::has_xppaut(*this)) return;
  auto models = test::xppaut_examples(std::string(plain_examples) + forced_examples);
  REQUIRE(models.size() == 54 + 7);
  models.emplace_back(FURCA_SOURCE_DIR "/tests/formats/xpp/features.ode");
  models.emplace_back(FURCA_SOURCE_DIR "/tests/formats/xpp/networks.ode");
  for (const auto& model : models) {
    DYNAMIC_SECTION(model.filename().string()) {
      write("MODEL.ODE", results::read_file(model));
      const Outcome direct = furca("simulate MODEL.ODE --time 0.5 --step 0.125");
      INFO(direct.err);
      check_agreement(rows_of(direct.out), test::xppaut_solution(*this, model));
      write("model.yaml", furca("convert MODEL.ODE").out);
      CHECK(furca("simulate model.yaml --time 0.5 --step 0.125").out == direct.out);
    }
  }
}

TEST_CASE_METHOD(test::Shell, "XPPAUT's other examples are refused with a line, or are read",
                 "[outside]") {
  if (!test::has_xppaut(*this)) return;
  const auto plain = test::xppaut_examples(plain_examples);
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(test::xppaut_folder)) {
    if (entry.path().extension() != ".ode" || std::count(plain.begin(), plain.end(), entry) > 0)
      continue;
    ++count;
    for (const std::string command : {"check ", "convert ", "simulate --time 1 "}) {
      const Outcome outcome = furca(command + entry.path().string());
      CAPTURE(command, entry.path(), outcome.err);
      CHECK((outcome.status == 0 || outcome.status == 2));
      if (outcome.status == 2) CHECK_THAT(outcome.err, Contains(entry.path().string() + ':'));
    }
  }
  CHECK(count >= 60);
}

TEST_CASE_METHOD(test::Shell, "check names the periods of angles and of the forcing") {
  write("m.yaml", "parameters: {T: 5}\nequations: {hour: cos(2*pi*t/T) - sin(pi*hour/12)}");
  const Outcome outcome = furca("check m.yaml");
  CHECK_THAT(outcome.out, Contains("hour is an angle with the period 24"));
  CHECK_THAT(outcome.out, Contains("the forcing has the period 5"));
}

TEST_CASE_METHOD(test::Shell, "A model with a ramp is analysed only with time frozen") {
  write("m.ode", "par a=1\nx'=a-t-x^2\ninit x=1\n");
  const Outcome converted = furca("convert m.ode");
  CHECK(converted.status == 0);
  write("m.yaml", converted.out);
  for (const std::string file : {"m.ode", "m.yaml"}) {
    const Outcome refused = furca("run " + file);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, StartsWith(file + ':') && Contains("--set t=VALUE"));
  }
  const Outcome frozen = furca("run m.ode --set t=0.75");
  CHECK_THAT(frozen.out, Contains("a from 0 to 2") && Contains("LP1") && Contains(" 0.75"));
  CHECK(furca("run m.yaml --set t=0.75").out == frozen.out);
  CHECK(furca("run m.out/model.yaml").out == frozen.out);
}

TEST_CASE_METHOD(test::Shell, "A state at rest misses no pulse") {
  using std::numbers::pi;
  const auto [stimulus, end, area] = GENERATE(table<std::string, double, double>({
      {"heav(t-900)*heav(900.01-t)", 1000, 0.01},
      {"exp(-(t-700)^2)", 1000, std::sqrt(pi)},
      {"heav(0.01-mod(t,0.25))", 1000, 40},
      {"heav(sin(2*pi*t)-0.5)", 3000, 1000},
      {"flr(t)", -3, 6},
  }));
  write("m.ode", "x'=" + stimulus);
  const Outcome outcome = furca(fmt::format("simulate m.ode --time {} --step {}", end, 5000));
  CAPTURE(stimulus, outcome.err);
  REQUIRE_THAT(outcome.out, StartsWith("t,x\n"));
  CHECK(rows_of(outcome.out).back()[0] == end);
  CHECK(rows_of(outcome.out).back()[1] == Approx(area).epsilon(1e-6));
}

TEST_CASE_METHOD(test::Shell, "A file past a limit is refused within caps on time and memory") {
  struct Excess {
    std::string file;
    std::string text;
    std::string cause;
  };
  const std::string head = "equations: {x: f39(x)}\nfunctions:\n  f0(u): sin(u)\n";
  const std::vector<Excess> excesses{
      {"m.yaml", std::string(9 << 20, '#'), "larger than 8 MiB"},
      {"m.yaml", std::string(400'000, '['), "m.yaml:1:"},
      {"m.yaml", repeated(300'000, "a{0}: 1\n"), "more than 500000 items"},
      {"m.yaml", "a0: &a0 [1]\n" + repeated(40, "a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}]\n"),
       "more than 500000 items"},
      {"m.yaml", "equations:\n" + repeated(20'001, "  x{0}: 1\n"), "more than 20000 variables"},
      {"m.yaml", "equations:\n  x: " + std::string(4'000'000, '('), "more than 200 deep"},
      {"m.yaml", "equations:\n  x: 0" + repeated(1'100'000, "+x"), "2000000 numbers, names"},
      {"m.yaml", head + repeated(39, "  f{0}(u): f{1}(f{1}(u))\n"), "2000000 operations"},
      {"m.yaml", "equations:\n  x: diff(x, x, 1000000)", "from 1 to 12"},
      {"m.yaml", "equations:\n  x: diff(0" + repeated(9000, " + tan(x/{0})^x") + ", x, 12)",
       "2000000 operations"},
      {"m.ode", "x[1..2000000000]'=1", "more than 200000 elements"},
      {"m.ode", "x[1..20001]'=1", "more than 20000 variables"},
      {"m.ode", "%[1..100000]\na[j]=1\nb[j]=1\nc[j]=1\n%", "more than 200000 declarations"},
      {"m.ode", "x[1..9999]'=1" + repeated(1000, "+{0}"), "arrays written out"},
      {"m.ode", "x'=sum(1,1e300)of(shift(x,i'-i'))", "sums written out"},
      {"m.ode", "x'=" + std::string(4'000'000, '('), "more than 200 deep"},
      {"m.ode", "x'=x" + repeated(500'000, "^x"), "more than 200 deep"},
      {"m.ode", "x'=f39(x)\nf0(u)=sin(u)\n" + repeated(39, "f{0}(u)=f{1}(f{1}(u))\n"),
       "2000000 operations"},
  };
  for (const auto& [file, text, cause] : excesses) {
    write(file, text);
    const Outcome outcome = execute(capped_check + file);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, StartsWith(file + ':') && Contains(cause));
  }
  CHECK_THAT(execute(std::string(capped_check) + "/dev/zero").err, Contains("larger than 8 MiB"));
}

TEST_CASE_METHOD(test::Shell, "Large files below the limits are read within the same caps") {
  const std::string terms = repeated(100'000, " + {0}*x");
  write("sum.yaml", "equations:\n  x: 0" + terms);
  write("sum.ode", "x'=0" + terms);
  write("chain.ode", "x[1..20000]'=a[j]-x[j]\na[1..99999]=a[j+1]+1\na100000=1");
  for (const std::string file : {"sum.yaml", "sum.ode", "chain.ode"}) {
    const Outcome outcome = execute(capped_check + file);
    CHECK(outcome.status == 0);
    CHECK(outcome.out.find("100000") != std::string::npos);
  }
}

TEST_CASE_METHOD(test::Shell, "A failed write gives status 1 and leaves the earlier result") {
  write("m.ode", "par a=1\nx'=a-1-x^2\n");
  REQUIRE(execute("\"$furca\" run m.ode --out here/out && cp -r here before").status == 0);
  // Permissions bind the superuser only once it gives up that privilege.
  const std::string unprivileged = ::geteuid() == 0 ? "setpriv --bounding-set -dac_override " : "";
  for (const std::string& obstacle :
       {std::string("ulimit -f 1; "), "chmod a-w here here/out; " + unprivileged}) {
    const Outcome outcome = execute(obstacle + "\"$furca\" run m.ode --range 0:3 --out here/out");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, StartsWith("cannot write the result to here/out: "));
    CHECK(execute("chmod u+w here here/out; diff -r here before").status == 0);
  }
  for (const std::string command : {"convert m.ode", "simulate m.ode --time 1"}) {
    const Outcome outcome = furca(command + " >/dev/full");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("No space left on device"));
  }
}

}  // namespace furca::cli
