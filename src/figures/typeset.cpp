#include "figures/typeset.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace furca::figures {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// `Pi` is missing, since in most models it is inorganic phosphate.
constexpr auto greek_letters = std::to_array<Spelling>({
    {"alpha", "α"}, {"beta", "β"},   {"gamma", "γ"},  {"delta", "δ"}, {"epsilon", "ε"},
    {"eps", "ε"},   {"zeta", "ζ"},   {"eta", "η"},    {"theta", "θ"}, {"iota", "ι"},
    {"kappa", "κ"}, {"lambda", "λ"}, {"mu", "μ"},     {"nu", "ν"},    {"xi", "ξ"},
    {"pi", "π"},    {"rho", "ρ"},    {"sigma", "σ"},  {"tau", "τ"},   {"upsilon", "υ"},
    {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},    {"omega", "ω"}, {"Gamma", "Γ"},
    {"Delta", "Δ"}, {"Theta", "Θ"},  {"Lambda", "Λ"}, {"Xi", "Ξ"},    {"Sigma", "Σ"},
    {"Phi", "Φ"},   {"Psi", "Ψ"},    {"Omega", "Ω"},
});

/// Many fonts lack Unicode's own subscripts.
constexpr auto subscript_signs = std::to_array<Spelling>({
    {"₀", "0"},
    {"₁", "1"},
    {"₂", "2"},
    {"₃", "3"},
    {"₄", "4"},
    {"₅", "5"},
    {"₆", "6"},
    {"₇", "7"},
    {"₈", "8"},
    {"₉", "9"},
    {"₊", "+"},
    {"₋", "−"},
});

/// Such as `Ca` in `Ca_i`. A longer word with an underscore is more likely a phrase.
constexpr std::size_t longest_stem = 2;
constexpr std::size_t longest_subscript = 6;

bool is_ascii_letter(char sign) {
  return (sign >= 'a' && sign <= 'z') || (sign >= 'A' && sign <= 'Z');
}

bool is_part_of_name(char sign) {
  return is_ascii_letter(sign) || (sign >= '0' && sign <= '9') || sign == '_' ||
         static_cast<unsigned char>(sign) >= 0x80;
}

/// The one letter that `word` is or spells.
std::optional<std::string_view> letter_for(std::string_view word) {
  if (word.size() == 1 && is_ascii_letter(word.front())) return word;
  for (const auto& [spelt, letter] : greek_letters) {
    if (word == spelt || word == letter) return letter;
  }
  return std::nullopt;
}

/// Takes Unicode's subscripts off the end of `name`, and returns them as plain signs.
std::string take_subscript_signs(std::string_view& name) {
  std::string signs;
  while (true) {
    const auto found = std::ranges::find_if(
        subscript_signs, [&](const Spelling& sign) { return name.ends_with(sign.first); });
    if (found == subscript_signs.end()) return signs;
    name.remove_suffix(found->first.size());
    signs.insert(0, found->second);
  }
}

/// The stem and the subscript, which may be empty.
std::pair<std::string_view, std::string> split_name(std::string_view name) {
  if (const std::size_t mark = name.find('_'); mark != std::string_view::npos) {
    const std::string_view stem = name.substr(0, mark);
    std::string subscript(name.substr(mark + 1));
    const bool is_short = letter_for(stem) || (!stem.empty() && stem.size() <= longest_stem);
    if (!is_short || subscript.empty() || subscript.size() > longest_subscript) return {name, ""};
    std::ranges::replace(subscript, '_', ',');
    return {stem, subscript};
  }
  if (std::string signs = take_subscript_signs(name); !signs.empty()) return {name, signs};
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  const bool is_protein = stem == "p" && name.size() == 3;  // p53
  if (!letter_for(stem) || is_protein) return {name, ""};
  return {stem, std::string(name.substr(stem.size()))};
}

void append_run(std::vector<TextRun>& runs, TextRun run) {
  if (run.text.empty()) return;
  const auto is_plain = [](const TextRun& one) { return !one.is_italic && !one.is_subscript; };
  if (!runs.empty() && is_plain(runs.back()) && is_plain(run)) {
    runs.back().text += run.text;
  } else {
    runs.push_back(std::move(run));
  }
}

/// Sets the word that starts each item of a list, if the rest of that item passes the test.
template <class Test>
std::vector<TextRun> typeset_list(std::string_view text, const Test& follows_name) {
  std::vector<TextRun> runs;
  while (!text.empty()) {
    const std::string_view item = text.substr(0, text.find(", "));
    auto length =
        static_cast<std::size_t>(std::ranges::find_if_not(item, is_part_of_name) - item.begin());
    if (!follows_name(item.substr(length))) length = 0;
    for (TextRun& run : typeset_name(item.substr(0, length))) append_run(runs, std::move(run));
    const std::size_t next = std::min(item.size() + 2, text.size());
    append_run(runs, {std::string(text.substr(length, next - length))});
    text.remove_prefix(next);
  }
  return runs;
}

}  // namespace

std::vector<TextRun> typeset_name(std::string_view name) {
  auto [stem, subscript] = split_name(name);
  const auto letter = letter_for(stem);
  std::vector<TextRun> runs;
  append_run(runs, {std::string(letter.value_or(stem)), letter.has_value()});
  const auto index = letter_for(subscript);
  append_run(runs, {std::string(index.value_or(subscript)), index.has_value(), true});
  return runs;
}

std::vector<TextRun> typeset_phrase(std::string_view text) {
  return typeset_list(text, [](std::string_view rest) {
    return rest.empty() || rest.starts_with(" = ") || rest == "-nullcline" ||
           rest.starts_with(" dies out");
  });
}

std::vector<TextRun> typeset_title(std::string_view text) {
  return typeset_list(text, [](std::string_view rest) { return rest.starts_with(" = "); });
}

}  // namespace furca::figures
