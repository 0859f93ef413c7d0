#include "formats/yaml/diagnosis.hpp"

#include <yaml-cpp/exceptions.h>

#include <algorithm>
#include <string>

#include "expr/unicode.hpp"
#include "formats/encoding.hpp"

namespace furca::formats::yaml {
namespace {

constexpr auto nowhere = std::string_view::npos;

/// The last '[' or '{' of `text` that is not closed in it, comments aside.
std::size_t unclosed_bracket(std::string_view text) {
  std::vector<std::size_t> open;
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    const char sign = text[offset];
    if (sign == '#') offset = std::min(text.find('\n', offset), text.size());
    if (sign == '[' || sign == '{') open.push_back(offset);
    if (!open.empty() && sign == (text[open.back()] == '[' ? ']' : '}')) open.pop_back();
  }
  return open.empty() ? nowhere : open.back();
}

std::string_view cure_for(std::string_view complaint, std::string_view line) {
  namespace message = YAML::ErrorMsg;
  if (complaint == message::BLOCK_ENTRY) {
    return "YAML reads '- ' as an item of a list; remove the blank after the minus sign, or put "
           "the expression in quotes";
  }
  if (complaint == message::CHAR_IN_BLOCK && line.find(": |") != nowhere) {
    return "YAML reads a leading '|' as the start of a block; write abs(x) for |x|";
  }
  if (complaint == message::MAP_VALUE) {
    return "unexpected ':'; align the keys of a section, give each its ': ', and put text that "
           "holds ': ' in quotes";
  }
  if (complaint.starts_with(message::UNKNOWN_ANCHOR) || complaint == message::ALIAS_NOT_FOUND) {
    return "YAML reads a leading '*' as an alias, and there is no such anchor; indent a line that "
           "continues an expression";
  }
  if (complaint == message::END_OF_MAP && line.find(": [") != nowhere) {
    return "YAML reads '[' as the start of a list; only round brackets group an expression";
  }
  if (complaint == message::END_OF_MAP) {
    return "this does not fit the lines above; align the keys of a section, and close each quote "
           "and bracket";
  }
  return {};
}

bool has_open_bracket(std::string_view text) {
  return std::count(text.begin(), text.end(), '(') > std::count(text.begin(), text.end(), ')');
}

/// Whether `item` follows a comma that stands between two digits.
bool follows_tight_comma(std::string_view file, const YamlNode& item) {
  const std::size_t start = item.written.start;
  return start >= 2 && start < file.size() && expr::is_digit(file[start]) &&
         file[start - 1] == ',' && expr::is_digit(file[start - 2]);
}

}  // namespace

void refuse_yaml(const Source& source, std::size_t offset, std::string_view complaint) {
  const std::string_view text = source.text();
  offset = std::min(offset, text.size());
  const std::size_t start = source.start_of_line(offset);
  const std::string_view line = text.substr(start, text.find('\n', start) - start);
  if (const auto tab = line.substr(0, line.find_first_not_of(" \t")).find('\t'); tab != nowhere) {
    source.fail(start + tab, "a tab indents this line; YAML needs spaces");
  }
  if (complaint == YAML::ErrorMsg::END_OF_MAP_FLOW ||
      complaint == YAML::ErrorMsg::END_OF_SEQ_FLOW || complaint == YAML::ErrorMsg::FLOW_END) {
    if (const auto bracket = unclosed_bracket(text.substr(0, offset)); bracket != nowhere) {
      source.fail(bracket, std::string("this '") + text[bracket] +
                               "' is never closed, or a comma is missing after it");
    }
  }
  const std::string_view cure = cure_for(complaint, line);
  source.fail(offset, cure.empty() ? "this is not valid YAML: " + repaired_utf8(complaint)
                                   : std::string(cure));
}

void check_scalar(const Source& source, std::size_t offset) {
  const std::string_view rest = source.text().substr(std::min(offset, source.text().size()));
  if (rest.starts_with("! "))
    source.fail(offset, "there is no operator '!'; write c == 0 for 'not c'");
  if (!rest.starts_with('"') && !rest.starts_with('\'')) return;
  const std::string_view escape = rest[0] == '"' ? "\\" : "''";
  for (std::size_t k = 1; k < rest.size(); ++k) {
    if (rest.substr(k).starts_with(escape)) {
      ++k;
    } else if (rest[k] == rest[0]) {
      return;
    }
  }
  source.fail(offset, "this quote is never closed");
}

void check_commas(const Source& source, const YamlNode& collection) {
  if (!collection.is_bracketed) return;
  const std::string_view file = source.text();
  const auto& items = collection.items;
  // In a list, [0,1] is two numbers; only a mix, as in [0,5, 1,5], gives decimal commas away.
  const bool has_loose_comma =
      items.size() > 2 && std::any_of(items.begin() + 1, items.end(), [&](const YamlNode& item) {
        return item.written.start > 0 && item.written.start < file.size() &&
               expr::is_blank(file[item.written.start - 1]);
      });
  const bool is_map = collection.shape == YamlNode::Shape::map;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const auto& [text, start, instance] = items[k].written;
    if (k > 0 && (is_map ? k % 2 == 0 : has_loose_comma) && follows_tight_comma(file, items[k])) {
      source.fail(
          start - 1,
          "a comma between digits; write a decimal point, as in 0.5, or a blank after the comma");
    }
    const std::size_t stop = std::min(start + text.size(), file.size());
    const bool is_cut = has_open_bracket(text) && file.substr(stop).starts_with(',');
    const auto is_closed_by = [](const YamlNode& item) {
      const std::string_view rest = item.written.text;
      return std::count(rest.begin(), rest.end(), ')') > std::count(rest.begin(), rest.end(), '(');
    };
    if (!is_cut) continue;
    if (std::none_of(items.begin() + static_cast<std::ptrdiff_t>(k), items.end(), is_closed_by))
      return;
    source.fail(stop, is_map
                          ? "inside {...}, this comma ends the entry; put the expression in quotes"
                          : "inside [...], this comma ends the item; put the expression in quotes");
  }
}

std::string_view cure_for_missing_colon(std::string_view text) {
  if (text.find('=') != nowhere) return "; write ': ' in place of '='";
  if (text.find(':') != nowhere) return "; put a blank after the ':'";
  return {};
}

}  // namespace furca::formats::yaml
