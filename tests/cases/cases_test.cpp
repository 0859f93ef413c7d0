// Runs the program on each NAME.yaml, here or in models/, and compares its result with the
// reference values in NAME.expect.json. README.md in this folder gives the format.

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "support/catch.hpp"
#include "support/scratch_folder.hpp"

namespace furca {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

json field(const json& point, std::string path) {
  std::replace(path.begin(), path.end(), '.', '/');
  const json::json_pointer pointer("/" + path);
  return point.contains(pointer) ? point[pointer] : json();
}

bool matches(const json& point, const json& wanted) {
  if (point["type"] != wanted["type"]) return false;
  double off = 0;
  for (const auto& [name, value] : wanted["at"].items()) {
    const double expected = value;
    off = std::max(off, std::abs(point["parameters"][name].get<double>() - expected) /
                            std::max(1.0, std::abs(expected)));
  }
  const double tolerance = wanted["tol"];
  const json equal = wanted.value("is", json::object());
  const json near = wanted.value("near", json::object());
  for (const auto& [path, value] : equal.items()) {
    if (field(point, path) != value) return false;
  }
  for (const auto& [path, value] : near.items()) {
    const json got = field(point, path);
    if (!got.is_number() || std::abs(got.get<double>() - value.get<double>()) >
                                1e-4 * std::abs(value.get<double>()) + 1e-9)
      return false;
  }
  const bool is_honest =
      wanted["type"] == "report" || off <= 10 * point["error"].get<double>() + tolerance / 10;
  return off <= tolerance && is_honest;
}

void check_points(const json& result, const json& run) {
  json unused = result["points"];
  for (const json& wanted : run["points"]) {
    const auto match = std::find_if(unused.begin(), unused.end(),
                                    [&](const json& point) { return matches(point, wanted); });
    CAPTURE(wanted.dump());
    CHECK(match != unused.end());
    if (match != unused.end()) unused.erase(match);
  }
}

int how_many(const json& items, const std::string& key, const std::string& value) {
  return static_cast<int>(std::count_if(items.begin(), items.end(),
                                        [&](const json& item) { return item.at(key) == value; }));
}

void check_counts(const json& result, const json& run) {
  // A type that is not named must not occur.
  json counts = run.at("count");
  for (const json& point : result["points"]) counts.emplace(point["type"].get<std::string>(), 0);
  for (const auto& item : counts.items()) {
    CAPTURE(item.key());
    const int found = how_many(result["points"], "type", item.key());
    if (item.value().is_object()) {
      const int least = item.value().value("at_least", 0);
      REQUIRE((least > 0 || item.value().contains("at_most")));
      CHECK(found >= least);
      CHECK(found <= item.value().value("at_most", found));
    } else {
      CHECK(found == item.value().get<int>());
    }
  }
  const json branches = run.value("branches", json::object());
  for (const auto& item : branches.items()) {
    CAPTURE(item.key());
    CHECK(how_many(result["branches"], "kind", item.key()) == item.value().get<int>());
  }
}

void check_warnings(const json& result, const json& run) {
  const auto allowed = run.at("warnings").get<std::size_t>();
  CAPTURE(result["warnings"].dump());
  CHECK(result["warnings"].size() <= allowed);
  if (allowed > 0) return;
  for (const json& branch : result["branches"]) {
    CAPTURE(branch.dump());
    CHECK(how_many(branch["ends"], "reason", "failed") == 0);
  }
}

std::multiset<std::string> kinds_that_attract(const json& result, double at) {
  std::multiset<std::string> kinds;
  for (const json& regime : result.at("regimes")) {
    if (at < regime["from"].get<double>() || at > regime["to"].get<double>()) continue;
    for (const json& found : regime["attractors"]) kinds.insert(found["kind"].get<std::string>());
    break;
  }
  return kinds;
}

void check_attractors(const json& result, const json& wanted) {
  CAPTURE(wanted.dump());
  const double at = wanted["at"];
  CHECK(kinds_that_attract(result, at) == wanted["kinds"].get<std::multiset<std::string>>());
  if (!wanted.contains("exponent")) return;
  const auto parameter = result["parameter"].get<std::string>();
  const auto has_exponent = [&](const json& found) {
    return std::abs(found["parameters"][parameter].get<double>() - at) < 1e-9 &&
           std::abs(found["exponent"].get<double>() / wanted["exponent"].get<double>() - 1) < 0.15;
  };
  const json& irregular = result.at("irregular");
  CAPTURE(irregular.dump());
  CHECK(std::any_of(irregular.begin(), irregular.end(), has_exponent));
}

void check_case(const std::string& name, const std::string& options = "",
                const std::string& program = FURCA_PROGRAM) {
  const fs::path cases = FURCA_SOURCE_DIR "/tests/cases";
  const fs::path own = cases / (name + ".yaml");
  const fs::path model =
      fs::exists(own) ? own : fs::path(FURCA_SOURCE_DIR "/models") / (name + ".yaml");
  const json expected = json::parse(results::read_file(cases / (name + ".expect.json")));
  for (const json& run : expected["runs"]) {
    std::string words = options;
    for (const json& word : run["args"]) words += " " + word.get<std::string>();
    CAPTURE(name, words);
    const test::ScratchFolder folder;
    std::string command = "cd '" + folder.path().string() + "' && '";
    command.append(program).append("' run '").append(model.string());
    command.append("' --no-plots --out out ").append(words).append(" >table 2>warnings");
    REQUIRE(std::system(command.c_str()) == 0);
    const json result = json::parse(folder.read("out/result.json"));
    check_points(result, run);
    check_counts(result, run);
    check_warnings(result, run);
    const json attractors = run.value("attractors", json::array());
    for (const json& wanted : attractors) check_attractors(result, wanted);
  }
}

std::set<std::string> case_names() {
  std::set<std::string> names;
  for (const auto& entry : fs::directory_iterator(FURCA_SOURCE_DIR "/tests/cases")) {
    if (entry.path().extension() == ".json") names.insert(entry.path().stem().stem());
  }
  REQUIRE(names.size() >= 135);
  return names;
}

// scripts/web runs this.
TEST_CASE("the WebAssembly engine gives the reference values", "[.webassembly]") {
  for (const std::string& name : case_names())
    check_case(name, "", FURCA_SOURCE_DIR "/tests/web/furca_node.js");
}

TEST_CASE("every case has its reference values") {
  const std::set<std::string> names = case_names();
  for (const std::string& name : names) check_case(name);
  for (const auto& entry : fs::directory_iterator(FURCA_SOURCE_DIR "/models"))
    CHECK(names.contains(entry.path().stem()));
}

TEST_CASE("shooting gives the reference values too") {
  for (const char* name :
       {"arctan", "sigmoid", "abc-reaction", "rossler", "torus-circuit", "lorenz"}) {
    check_case(name, "--method shooting");
  }
}

}  // namespace
}  // namespace furca
