#include <fstream>

#include "formats/yaml/writer.hpp"
#include "model/configure.hpp"
#include "support/diagrams.hpp"
#include "support/scratch_folder.hpp"

namespace furca::test {
namespace {

using Names = std::vector<std::string>;

model::Definition read(const std::string& yaml, const Options& options = {}) {
  return model::at_own_values(definition_of(Model::from_yaml(yaml)), options);
}

std::vector<double> values_of(const model::Definition& definition) {
  std::vector<double> values;
  values.reserve(definition.parameters.size());
  for (const model::Parameter& parameter : definition.parameters) values.push_back(parameter.value);
  return values;
}

std::string mistake_in(const std::string& yaml) {
  try {
    Model::from_yaml(yaml);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

const std::string three =
    "sizes: {N: 3}\nindices: {i: [1, N], j: [1, N], k: {range: [0, N - 1], ring: true}}\n";

TEST_CASE("arrays are written out, and a single element wins") {
  const std::string text = three + R"(
parameters:
  g[i]: 2*i + N
  W[i,j]: i - j
equations:
  x[N]: 7
  y[k]': y[k-1] - 1e-3*k
  x[i]: sum(j, W[i,j]*x[j]) + if(i > 1, x[i-1], 0)
initial: {x: 0.5})";
  CHECK(Model::from_yaml(text).variables() ==
        Names{"x[1]", "x[2]", "x[3]", "y[0]", "y[1]", "y[2]"});
  const model::Definition model = read(text);
  CHECK(model.variables[0].text == "((W[1,1]*x[1]) + (W[1,2]*x[2]) + (W[1,3]*x[3])) + (0)");
  CHECK(model.variables[2].text == "7");
  CHECK(model.variables[2].initial == 0.5);
  CHECK(model.variables[3].text == "y[2] - 1e-3*0");
  CHECK(values_of(model) == std::vector<double>{5, 7, 9, 0, -1, -2, 1, 0, -1, 2, 1, 0});

  const std::string written = formats::yaml::write(model);
  CHECK(formats::yaml::write(read(written)) == written);
  const model::Definition smaller = read(text, {.values = {{"N", 2}, {"W", 4}, {"W[1,2]", 6}}});
  CHECK(values_of(smaller) == std::vector<double>{4, 6, 4, 6, 4, 4});
}

TEST_CASE("an event with an index is one for each element") {
  const model::Definition model = definition_of(Model::from_yaml(three + R"(
equations: {"v[i]": 1}
events:
  - when: v[i] > 1
    set:
      v[j]: v[j] + 0.1
      v[i]: 0)"));
  REQUIRE(model.events.size() == 3);
  REQUIRE(model.events[1].assignments.size() == 3);
  CHECK(model.events[1].text == "v[2] > 1");
  CHECK(model.events[1].assignments[1].text == "0");
  CHECK(model.events[1].assignments[2].text == "v[3] + 0.1");
}

TEST_CASE("a matrix is read from a file as people save it") {
  const std::string table =
      GENERATE("1,2.5\n3,-4\n",
               "\xEF\xBB\xBF"
               "a;b\r\n1;2,5\r\n3;-4\r\n",
               "# W\n1.0e+00  2.5\n3 -4", ",0,1\n0,1,2.5\n1,3,-4\n\n",
               "\"from\",\"a, b\",c\nyoung,1,2.5\nold,3,-4", "1\t2,5\n3\t-4\n");
  const ScratchFolder folder;
  std::ofstream(folder.path() / "w.csv") << table;
  std::ofstream(folder.path() / "m.yaml") << "indices: {i: [1, 2], j: [1, 2]}\nparameters:\n  "
                                             "W[i,j]: {file: w.csv}\nequations: {x: -x}";
  CAPTURE(table);
  CHECK(values_of(definition_of(Model::from_file(folder.path() / "m.yaml"))) ==
        std::vector<double>{1, 2.5, 3, -4});
}

TEST_CASE("a mistake in an array names its line and its index") {
  const auto [lines, words] = GENERATE(table<std::string, std::string>({
      {"equations:\n  x[i]: x[i+1]",
       ":4:9: for i = 3: the subscript 'i+1' of 'x' is 4, outside 1 to 3"},
      {"equations:\n  x[i]: x[i] + z", ":4:9: for i = 1: unknown name 'z'"},
      {"equations:\n  x[i]: x[j]", "the index 'j' has no value here"},
      {"equations:\n  x[i]: x[i/2]", "must be a whole number"},
      {"equations:\n  x[i]: -x", "'x' is an array"},
      {"equations:\n  x[i]: x[i,i]", "has 1 subscript, not 2"},
      {"equations:\n  x[i]: sum(i, x[i])", "the index 'i' is in use here"},
      {"equations:\n  x[i]: 1\n  x[j]: 2", "'x[1]' is also given on line 4"},
      {"equations: {x: 1}\nparameters:\n  g[i]: [1, 2]", "needs 3 values, but has 2"},
      {"equations: {x: 1}\nparameters:\n  g[i,j]: [[1, 2, 3], [1, 2]]",
       "expected a list of 3 here"},
      {"equations: {x: 1}\nparameters:\n  g[i]: {file: ../g.csv}", "there is no file"},
      {"equations: {x: 1}\nparameters: {N: 2}", "is an index or a size too"},
  }));
  const std::string message = mistake_in(three + lines);
  CAPTURE(lines, message);
  CHECK(message.find(words) != std::string::npos);
}

TEST_CASE("a model that is too large to be written out is refused") {
  CHECK(mistake_in("indices: {i: [1, 1e6], j: [1, 1e6]}\nequations:\n  x[i,j]: 1")
            .find("more than 8 MiB") != std::string::npos);
}

}  // namespace
}  // namespace furca::test
