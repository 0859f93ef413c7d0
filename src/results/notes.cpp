#include "results/notes.hpp"

#include <algorithm>
#include <cmath>

#include "results/arrays.hpp"
#include "results/magnitude.hpp"
#include "results/numbers.hpp"
#include "results/selection.hpp"
#include "results/sensitivities.hpp"
#include "results/text.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

/// Lists the variables' names, each followed by `detail(index)`, but for those with none.
template <class Detail>
std::string for_variables(const Diagram& diagram, const Detail& detail) {
  std::string out;
  std::size_t count = 0;
  for (const Array& array : arrays_in(diagram.variables)) {
    const auto is_alike = [&](std::size_t i) { return detail(i) == detail(array.members[0]); };
    const bool is_one = std::ranges::all_of(array.members, is_alike);
    for (const std::size_t i : std::span(array.members).first(is_one ? 1 : array.members.size())) {
      if (++count > max_listed) return out + ", ...";
      const std::string words = detail(i);
      if (!words.empty())
        out += (out.empty() ? "" : ", ") + printable(is_one ? array.name : diagram.variables[i]) +
               words;
    }
  }
  return out;
}

std::string saddle_note(const Diagram& diagram, const SpecialPoint& point, const Saddle& saddle) {
  const int digits = supported_digits(point.relative_error);
  const bool is_node = point.type == PointType::snic || point.type == PointType::saddle_node_loop;
  std::string out = point.label + (is_node ? ": saddle-node" : ": saddle");
  out += " at " + for_variables(diagram, [&](std::size_t i) {
           const double value =
               without_noise(saddle.state[i], point, magnitude_for_noise(diagram, i));
           return std::isnan(value) ? "" : " = " + significant(value, digits);
         });
  const auto& stable = saddle.leading_stable;
  const auto& unstable = saddle.leading_unstable;
  if (stable && unstable) {
    out += "; leading eigenvalues " + significant(*stable, digits) + " and " +
           significant(*unstable, digits);
  } else if (stable || unstable) {
    out += "; leading eigenvalue " + significant(stable ? *stable : *unstable, digits);
  }
  if (saddle.saddle_quantity) {
    const double size = std::abs(unstable.value_or(0));
    out += "; saddle quantity " +
           significant(without_noise(*saddle.saddle_quantity, point, size), digits);
  }
  return out + ".\n";
}

/// A ring of saddles that are images of each other needs only one.
std::string saddle_notes(const Diagram& diagram, const SpecialPoint& point) {
  const auto& saddles = point.saddles;
  const auto is_like_first = [&](const Saddle& one) {
    const int digits = supported_digits(point.relative_error);
    return significant(one.leading_stable.value_or(0), digits) ==
               significant(saddles[0].leading_stable.value_or(0), digits) &&
           significant(one.leading_unstable.value_or(0), digits) ==
               significant(saddles[0].leading_unstable.value_or(0), digits);
  };
  if (saddles.size() > 2 && std::ranges::all_of(saddles, is_like_first)) {
    std::string first = saddle_note(diagram, point, saddles[0]);
    return first.insert(first.size() - 1,
                        " " + std::to_string(saddles.size() - 1) + " more have these eigenvalues.");
  }
  std::string out;
  for (const Saddle& saddle : saddles) out += saddle_note(diagram, point, saddle);
  return out;
}

std::string normal_form_note(const SpecialPoint& point) {
  std::string out = point.label + ": normal form with ";
  std::string_view separator;
  for (const auto& [name, value] : point.coefficients) {
    out.append(separator).append(name).append(" = ");
    out += significant(value, supported_digits(point.relative_error));
    separator = ", ";
  }
  return out + ".\n";
}

std::string conserved_note(const Diagram& diagram, const ConservedTotal& total) {
  std::string sum;
  std::size_t terms = 0;
  for (std::size_t i = 0; i < total.weights.size(); ++i) {
    const double weight = total.weights[i];
    if (weight == 0) continue;
    if (++terms > max_listed) {
      sum += " + ...";
      break;
    }
    if (terms > 1) sum += weight < 0 ? " - " : " + ";
    if (terms == 1 && weight < 0) sum += '-';
    const std::string factor = rounded(std::abs(weight));
    if (factor != "1") sum += factor + '*';
    sum += printable(diagram.variables[i]);
  }
  if (total.follows_parameter)
    return "Conserved: " + sum + ", as `initial` gives it for each " +
           printable(diagram.parameter) + ".\n";
  return "Conserved: " + sum + " = " + rounded(total.value) + ".\n";
}

std::string search_note(const Diagram& diagram, const SearchRecord& search) {
  const std::string box = for_variables(diagram, [&](std::size_t i) {
    const auto [low, high] = search.box[i];
    // A variable that is set aside has no side to search.
    return !(low < high) ? "" : " in [" + rounded(low, 3) + ", " + rounded(high, 3) + ']';
  });
  return "Searched " + box + "; set `domain` to choose the box.\n";
}

}  // namespace

std::string notes(const Diagram& diagram) {
  return notes(diagram, chosen_points(diagram, diagram.points.size()));
}

std::string notes(const Diagram& diagram, std::span<const SpecialPoint* const> points) {
  std::string out;
  for (const SpecialPoint* point : points) {
    out += saddle_notes(diagram, *point);
    if (!point->coefficients.empty()) out += normal_form_note(*point);
    for (const Effects& effects : effects_at(diagram, *point)) out += plain_words(effects) + '\n';
  }
  for (const ConservedTotal& total : diagram.conserved) out += conserved_note(diagram, total);
  if (diagram.search && !diagram.search->box_is_domain) {
    out += search_note(diagram, *diagram.search);
  }
  for (const std::string& note : diagram.notes) {
    out += "Note: " + printable(note) + (note.ends_with('.') ? "" : ".");
    const std::string_view remedy = remedy_for(diagram, note);
    out += remedy.empty() ? "\n" : " Try " + printable(remedy) + ".\n";
  }
  if (!diagram.complete) out += "The run was stopped, so this diagram is incomplete.\n";
  return out;
}

}  // namespace furca::results
