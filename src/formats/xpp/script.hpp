#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/source.hpp"

namespace furca::formats::xpp {

inline constexpr auto nowhere = std::string_view::npos;
/// XPPAUT takes the first letter of any line of words for a keyword.
inline constexpr const char* cure_for_title = "; start a title or a comment with '#'";

/// The places where XPPAUT and furca may read a file differently.
class Warnings {
 public:
  /// Keeps one warning for a place, however often an array repeats it.
  void add(std::size_t offset, std::string cause);

  /// The same for text that is left out, which may be the cause of a later mistake.
  void add_omission(std::size_t offset, std::string cause);
  /// Lines to follow the message of a mistake.
  [[nodiscard]] std::string notes_on_omissions(const Source& source) const;

  /// In the order of the file, each after its place.
  [[nodiscard]] std::vector<std::string> placed_in(const Source& source) const;

 private:
  std::map<std::size_t, std::string> causes_;
  std::map<std::size_t, std::string> omissions_;
  bool has_more_ = false;
};

/// Lines made from a source, which know where each of their bytes came from. Whatever takes a
/// `part` needs a view into these lines.
class Script {
 public:
  struct Line {
    std::string_view text;
    bool is_array = false;  ///< written out from a range on the line itself
  };

  Script(const Source& source, Warnings& warnings) : source_(&source), warnings_(&warnings) {}

  /// Each of these throws InputError once the lines outgrow the limit for a file.
  void append_from_source(std::string_view piece);
  void append_from(const Script& other, std::string_view part);
  void append(std::string_view text, std::size_t origin);
  /// `index` is the value of `j` for which the line was written out.
  void end_line(bool is_array = false, std::optional<std::int64_t> index = std::nullopt);

  [[nodiscard]] std::size_t line_count() const { return ends_.size(); }
  /// Appending invalidates it.
  [[nodiscard]] Line line(std::size_t index) const;

  [[nodiscard]] const Source& source() const { return *source_; }
  /// The offset in the source at which `part` starts.
  [[nodiscard]] std::size_t origin_of(std::string_view part) const;

  /// Within an array, the message names the index.
  [[noreturn]] void fail(std::string_view part, std::string_view cause) const;
  void warn(std::string_view part, std::string cause) const;
  void warn_of_omission(std::string_view part, std::string cause) const;
  /// Fails, naming a `feature` of XPPAUT that goes beyond ordinary differential equations.
  [[noreturn]] void refuse(std::string_view part, std::string_view feature) const;

 private:
  void add(char byte, std::size_t origin);

  const Source* source_;
  Warnings* warnings_;
  std::vector<char> text_;
  std::vector<std::uint32_t> origins_;
  std::vector<std::uint32_t> ends_;
  std::vector<bool> are_arrays_;
  std::vector<std::optional<std::int64_t>> indices_;
};

}  // namespace furca::formats::xpp
