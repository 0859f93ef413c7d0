#include "results/result_reader.hpp"

#include <system_error>

#include "furca/errors.hpp"
#include "results/file.hpp"
#include "results/file_names.hpp"

namespace furca::results {
namespace {

namespace fs = std::filesystem;

/// Puts the file's name before whatever goes wrong.
template <class Parse>
auto parse_file(const fs::path& path, const Parse& parse) {
  try {
    if (!fs::is_regular_file(path)) throw InputError("it is missing; run the model again");
    return parse(read_file(path));
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  } catch (const std::system_error& error) {
    throw InputError(path.string() + ": " + error.code().message());
  }
}

}  // namespace

std::vector<Solution> read_trajectory(const fs::path& file, const Diagram& diagram) {
  if (!fs::is_regular_file(file)) throw InputError(file.string() + ": there is no such file");
  return parse_file(file, [&](std::string_view text) { return parse_trajectory(diagram, text); });
}

Diagram read_result(const fs::path& path) {
  const fs::path folder = folder_of(path);
  std::error_code ignored;
  if (!fs::exists(folder / index_file, ignored)) {
    throw InputError(path.string() +
                     ": there is no result here; give a folder that `furca run` has written");
  }
  Diagram diagram = parse_file(folder / index_file, parse_index);
  for (Branch& branch : diagram.branches) {
    if (branch.kind == BranchKind::curve && !branch.curve_of) continue;  // of a later release
    // The name comes from the id, so that the index cannot point outside its folder.
    branch.solutions = parse_file(folder / branch_file(branch), [&](std::string_view text) {
      return parse_branch(diagram, branch, text);
    });
  }
  if (!diagram.iterates.empty()) {
    diagram.iterates = parse_file(folder / iterates_file, [&](std::string_view text) {
      return parse_iterates(diagram, text);
    });
  }
  return diagram;
}

}  // namespace furca::results
