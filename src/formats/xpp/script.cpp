#include "formats/xpp/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "expr/unicode.hpp"
#include "formats/limits.hpp"

namespace furca::formats::xpp {

void Warnings::add(std::size_t offset, std::string cause) {
  // Finding a line's number takes a pass over the file.
  constexpr std::size_t most_kept = 50;
  if (!causes_.contains(offset)) causes_[offset] = std::move(cause);
  if (causes_.size() <= most_kept) return;
  causes_.erase(std::prev(causes_.end()));
  has_more_ = true;
}

void Warnings::add_omission(std::size_t offset, std::string cause) {
  constexpr std::size_t most_kept = 5;
  if (omissions_.size() < most_kept) omissions_.emplace(offset, cause);
  add(offset, std::move(cause));
}

std::string Warnings::notes_on_omissions(const Source& source) const {
  std::string notes;
  for (const auto& [offset, cause] : omissions_)
    notes += fmt::format("\n{}: note: {}", source.place_of(offset), cause);
  return notes;
}

std::vector<std::string> Warnings::placed_in(const Source& source) const {
  std::vector<std::string> lines;
  lines.reserve(causes_.size() + 1);
  for (const auto& [offset, cause] : causes_)
    lines.push_back(source.place_of(offset) + ": " + cause);
  if (has_more_) lines.push_back(source.name() + ": further warnings are left out");
  return lines;
}

void Script::add(char byte, std::size_t origin) {
  if (text_.size() > limits::file_bytes) {
    source_->fail(origin, fmt::format("with its arrays written out, the file is larger than {} MiB",
                                      limits::file_mebibytes));
  }
  text_.push_back(byte);
  origins_.push_back(static_cast<std::uint32_t>(origin));
}

void Script::append_from_source(std::string_view piece) {
  for (const char& byte : piece)
    add(byte, static_cast<std::size_t>(&byte - source_->text().data()));
}

void Script::append_from(const Script& other, std::string_view part) {
  for (const char& byte : part) add(byte, other.origin_of({&byte, 1}));
}

void Script::append(std::string_view text, std::size_t origin) {
  for (const char byte : text) add(byte, origin);
}

void Script::end_line(bool is_array, std::optional<std::int64_t> index) {
  // The line feed gives a place to an empty part at the end of the line.
  add('\n', origins_.empty() ? 0 : origins_.back());
  ends_.push_back(static_cast<std::uint32_t>(text_.size()));
  are_arrays_.push_back(is_array);
  indices_.push_back(index);
}

Script::Line Script::line(std::size_t index) const {
  const std::size_t start = index == 0 ? 0 : ends_[index - 1];
  return {expr::trimmed({text_.data() + start, ends_[index] - 1 - start}), are_arrays_[index]};
}

std::size_t Script::origin_of(std::string_view part) const {
  return origins_.at(static_cast<std::size_t>(part.data() - text_.data()));
}

void Script::fail(std::string_view part, std::string_view cause) const {
  const auto end =
      std::ranges::upper_bound(ends_, static_cast<std::uint32_t>(part.data() - text_.data()));
  const auto index =
      end == ends_.end() ? std::nullopt : indices_[static_cast<std::size_t>(end - ends_.begin())];
  source_->fail(origin_of(part),
                index ? fmt::format("for j = {}: {}", *index, cause) : std::string(cause));
}

void Script::warn(std::string_view part, std::string cause) const {
  warnings_->add(origin_of(part), std::move(cause));
}

void Script::warn_of_omission(std::string_view part, std::string cause) const {
  warnings_->add_omission(origin_of(part), std::move(cause));
}

void Script::refuse(std::string_view part, std::string_view feature) const {
  fail(part, fmt::format("{} are not supported", feature));
}

}  // namespace furca::formats::xpp
