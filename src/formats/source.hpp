#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace furca::formats {

/// A name, or an expression in the language of expr::parse, and where it starts in the source.
struct Written {
  std::string text;
  std::size_t start = 0;
  /// Of one that has been written out for an element: which that is, such as "i = 3". Its offsets
  /// are then no longer those in the source.
  std::optional<std::string> instance;
};

/// The text of a model file of any format, decoded, and the places in it.
class Source {
 public:
  /// Throws InputError if `bytes` are too many, or are not text.
  Source(std::string name, std::string_view bytes);

  /// Throws InputError also if the file cannot be read.
  static Source read(const std::filesystem::path& path);

  /// Stands for a file that another program has read. An offset in it is the number of a line,
  /// less 1.
  static Source of_lines(std::string name);

  /// Adds whole lines of `other`, which keep their places there.
  void append(const Source& other, std::size_t offset, std::size_t length);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }
  /// False where the file is in some code page, which could only be guessed.
  [[nodiscard]] bool is_unicode() const { return is_unicode_; }

  /// From 1. Takes time in proportion to `offset`.
  [[nodiscard]] std::ptrdiff_t line_of(std::size_t offset) const;
  [[nodiscard]] std::size_t start_of_line(std::size_t offset) const;

  /// `file:line:column` of the byte at `offset` in the text.
  [[nodiscard]] std::string place_of(std::size_t offset) const;

  /// Throws InputError as `file:line:column: cause`, for the byte at `offset` in the text.
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;

 private:
  /// Text from one file, up to the next part.
  struct Part {
    std::size_t start = 0;
    std::string file;
    std::ptrdiff_t line = 1;
  };

  [[nodiscard]] const Part& part_at(std::size_t offset) const;

  std::string name_;
  std::vector<Part> parts_;
  std::string text_;
  bool is_unicode_ = true;
  bool is_of_lines_ = false;
};

}  // namespace furca::formats
