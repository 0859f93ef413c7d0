#include "results/symmetry_words.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numeric>

#include "model/clock.hpp"
#include "model/periods.hpp"
#include "model/symmetry.hpp"
#include "results/numbers.hpp"
#include "results/text.hpp"

namespace furca::results {
namespace {

using model::Symmetry;

constexpr std::size_t most_generators = 6;
constexpr std::size_t most_moves = 6;

/// Such as "x -> -x, y -> -y".
std::string moves_of(const model::System& system, const Symmetry& symmetry) {
  std::string out;
  std::size_t count = 0;
  for (Index i = 0; i < system.dimension(); ++i) {
    if (symmetry.places[i] == i && symmetry.signs[i] > 0) continue;
    if (++count > most_moves) return out + ", ...";
    out += fmt::format("{}{} -> {}{}", out.empty() ? "" : ", ", system.variable(i).name,
                       symmetry.signs[i] < 0 ? "-" : "", system.variable(symmetry.places[i]).name);
  }
  return printable(out);
}

/// Such as "a rotation of (x, y)".
std::string words_for(const model::System& system, const model::Motion& motion) {
  const auto listed = [](std::string_view head, std::vector<std::string> parts) {
    if (parts.size() > most_moves) {
      parts.resize(most_moves);
      parts.emplace_back("...");
    }
    return parts.empty() ? "" : fmt::format("{} of {}", head, fmt::join(parts, ", "));
  };
  std::vector<std::string> pairs;
  std::vector<std::string> shifted;
  pairs.reserve(motion.turns.size());
  shifted.reserve(motion.shifts.size());
  for (const auto& [i, j, rate] : motion.turns)
    pairs.push_back(fmt::format("({}, {})", system.variable(i).name, system.variable(j).name));
  for (const auto& [i, rate] : motion.shifts) shifted.push_back(system.variable(i).name);
  return printable(listed("a rotation", pairs) +
                   listed(pairs.empty() ? "a joint shift" : " with a shift", shifted));
}

/// A line for each angle that repeats only together with other variables.
std::string joint_turns_of(model::Definition definition) {
  model::find_angles(definition);
  std::map<std::size_t, std::string> lines;
  for (const model::Variable& variable : definition.variables) {
    if (!variable.carrier) continue;
    const auto [angle, factor] = *variable.carrier;
    const model::Variable& carrier = definition.variables[angle];
    lines.try_emplace(angle, fmt::format("{0} -> {0} + {1}", carrier.name, rounded(carrier.period)))
        .first->second +=
        fmt::format(", {0} -> {0} + {1}", variable.name, rounded(factor * carrier.period));
  }
  std::string out;
  for (const auto& [angle, line] : lines)
    out.append("  a joint turn: ").append(printable(line)) += '\n';
  return out;
}

/// The most components that can be exchanged with each other.
Index largest_orbit(const std::vector<Symmetry>& generators) {
  std::vector<Index> leaders(generators[0].places.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  for (const Symmetry& generator : generators) {
    for (std::size_t i = 0; i < leaders.size(); ++i)
      std::ranges::replace(leaders, Index{leaders[i]}, Index{leaders[generator.places[i]]});
  }
  Index largest = 0;
  for (const Index leader : leaders)
    largest = std::max(largest, std::ranges::count(leaders, leader));
  return largest;
}

/// Empty unless it is one of the usual groups.
std::string name_of(const model::SymmetryGroup& group) {
  const int longest = group.longest_turn();
  double involutions = 0;
  for (const Symmetry& element : group.elements())
    involutions += model::order_of(element) == 2 ? 1 : 0;
  const double order = group.order();
  if (order == 2) return "Z2, a mirror";
  if (longest == order) return fmt::format("Z{}, the turns of a ring", longest);
  if (longest == 2) return fmt::format("Z2^{}, mirrors", std::log2(order));
  if (2 * longest == order && involutions >= longest)
    return fmt::format("D{}, the turns and reflections of a ring", longest);
  const Index cells = largest_orbit(group.generators());
  const bool has_signs = std::ranges::any_of(group.generators(), [](const Symmetry& one) {
    return std::ranges::count(one.signs, -1) > 0;
  });
  if (!has_signs && rounded(order) == rounded(std::tgamma(static_cast<double>(cells + 1))))
    return fmt::format("S{0}, every permutation of {0} cells", cells);
  return "";
}

}  // namespace

std::string symmetry_section(model::Definition definition) {
  std::string out = joint_turns_of(definition);
  // Time stays as it is, like any parameter.
  const bool is_timed = definition.use_of_time.has_value();
  if (is_timed) model::make_time_a_parameter(definition);
  std::vector<Index> varied{definition.varied().parameter};
  if (is_timed) varied.push_back(std::ssize(definition.parameters) - 1);
  const model::System system(definition, varied);
  model::SymmetryGroup group(system);
  const Vector sizes = Vector::NullaryExpr(system.dimension(), [&](Index i) {
    const double size = std::abs(system.variable(i).initial.value_or(0));
    return size > 0 ? size : 1;
  });
  group.find_motions(model::Fields(system), sizes, definition.varied().range);
  for (const model::Motion& motion : group.motions())
    out.append("  continuous: ").append(words_for(system, motion)) += '\n';
  if (group.generators().empty()) return out.empty() ? out : "\nSymmetry\n" + out;
  const std::string name = name_of(group);
  out = fmt::format("\nSymmetry\n{}  {}{} elements{}, made of\n", out,
                    name.empty() ? "" : name + ": ", rounded(group.order()),
                    group.elements().size() == 1 ? " (too many to be used)" : "");
  for (const Symmetry& generator :
       std::span(group.generators()).first(std::min(group.generators().size(), most_generators)))
    out.append("    ").append(moves_of(system, generator)) += '\n';
  return group.generators().size() > most_generators ? out + "    ...\n" : out;
}

}  // namespace furca::results
