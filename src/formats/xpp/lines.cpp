#include "formats/xpp/lines.hpp"

#include <algorithm>
#include <utility>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"

namespace furca::formats::xpp {
namespace {

using expr::trimmed;

/// Removes the first line from `rest`, and returns it without its outer blanks.
std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return trimmed(line);
}

bool starts_with_any(std::string_view text, std::string_view letters) {
  return !text.empty() && letters.find(text.front()) != nowhere;
}

bool is_comment(std::string_view line) {
  return starts_with_any(line, "#\"%");
}

/// Where a comment starts, or the size of `line`. The '%' after a table's name starts none.
std::size_t start_of_comment(std::string_view line) {
  const std::size_t mark = std::min(line.find_first_of("#%"), line.size());
  const std::string_view keyword = keyword_of(line);
  if (!starts_with_any(keyword, "tT") || !line.substr(mark).starts_with('%')) return mark;
  const std::string_view name = trimmed(line.substr(keyword.size(), mark - keyword.size()));
  if (name.find_first_of(" \t") != nowhere) return mark;
  return std::min(line.find_first_of("#%", mark + 1), line.size());
}

class Joiner {
 public:
  Joiner(const Source& source, Warnings& warnings)
      : source_(source), warnings_(warnings), script_(source, warnings), rest_(source.text()) {}

  Script run() && {
    while (!rest_.empty()) {
      const std::string_view line = take_line(rest_);
      if (line.empty()) continue;
      if (is_comment(line)) {
        read_comment(line);
      } else if (ends_file(line)) {
        break;
      } else {
        read_statement(line);
      }
    }
    return std::move(script_);
  }

 private:
  [[nodiscard]] std::size_t offset_of(std::string_view piece) const {
    return static_cast<std::size_t>(piece.data() - source_.text().data());
  }

  bool ends_file(std::string_view line) {
    const std::string_view word = keyword_of(line);
    if (!starts_with_any(word, "dD")) return false;
    const std::string lower = expr::ascii_lower(word);
    const bool is_meant = lower.starts_with("done") || (lower == "d" && line.find('=') == nowhere);
    if (!is_meant) {
      warnings_.add_omission(offset_of(line), "like XPPAUT, furca takes " + expr::quote(word) +
                                                  " for 'done', and ignores the rest of the file" +
                                                  cure_for_title);
    }
    return true;
  }

  void read_comment(std::string_view line) {
    if (line.starts_with('%')) {
      script_.append_from_source(line);
      script_.end_line();
    }
    while (line.find('\\') != nowhere) {
      std::string_view after = rest_;
      const std::string_view next = take_line(after);
      if (next.empty() || is_comment(next)) return;
      if (!line.ends_with('\\')) return warn_of_backslash(line);
      warnings_.add_omission(
          offset_of(next), "this line is ignored, since the comment above it ends in a backslash");
      line = take_line(rest_);
    }
  }

  void warn_of_backslash(std::string_view comment) {
    warnings_.add(offset_of(comment) + comment.find('\\'),
                  "a backslash in a comment makes XPPAUT 8 skip the next line; furca reads it");
  }

  void append_code(std::string_view code) {
    std::size_t start = 0;
    for (std::size_t at = 0; at < code.size(); ++at) {
      for (const std::string_view dash : {"−", "–"}) {
        if (!code.substr(at).starts_with(dash)) continue;
        const std::size_t origin = offset_of(code) + at;
        warnings_.add(
            origin,
            "furca reads this pasted dash as '-'; XPPAUT reads a value that starts with it as 0");
        script_.append_from_source(code.substr(start, at - start));
        script_.append("-", origin);
        start = at + dash.size();
      }
    }
    script_.append_from_source(code.substr(start));
  }

  void read_statement(std::string_view line) {
    const bool is_list = line.starts_with('@') || starts_with_any(keyword_of(line), "pPnNiI");
    while (true) {
      const std::size_t mark = start_of_comment(line);
      const std::string_view comment = line.substr(mark);
      if (is_list && comment.find('=') != nowhere) {
        warnings_.add(offset_of(comment),
                      "XPPAUT reads the values in this comment; furca ignores them");
      }
      if (comment.find('\\') != nowhere) warn_of_backslash(comment);
      const std::string_view code = trimmed(line.substr(0, mark));
      const bool goes_on = code.ends_with('\\');
      append_code(code.substr(0, code.size() - (goes_on ? 1 : 0)));
      if (!goes_on || rest_.empty()) break;
      // An indent separates the items of a list.
      if (expr::is_blank(rest_.front())) script_.append(" ", offset_of(rest_));
      line = take_line(rest_);
    }
    script_.end_line();
  }

  const Source& source_;
  Warnings& warnings_;
  Script script_;
  std::string_view rest_;
};

}  // namespace

Script join_lines(const Source& source, Warnings& warnings) {
  return Joiner(source, warnings).run();
}

std::string opening_comment(std::string_view file) {
  while (!file.empty()) {
    const std::string_view line = take_line(file);
    if (!line.empty() && !is_comment(line)) break;
    const std::size_t start = line.find_first_not_of("#\"%*=- \t");
    if (start == nowhere || line.starts_with("%[")) continue;
    const std::string_view text = line.substr(start, line.find_last_not_of("#*=- \t") + 1 - start);
    if (!expr::ascii_lower(text).ends_with(".ode")) return std::string(text);
  }
  return {};
}

std::string_view keyword_of(std::string_view line) {
  const std::size_t stop = line.find_first_of(" \t=/'(");
  if (stop == nowhere) return line;
  const bool is_keyword =
      expr::is_blank(line[stop]) && !trimmed(line.substr(stop)).starts_with('=');
  return line.substr(0, is_keyword ? stop : 0);
}

}  // namespace furca::formats::xpp
