#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace furca::results {

/// Writes JSON straight into a string, since building a document first takes longer than many a
/// diagram does. The outer levels have one item a line.
class JsonWriter {
 public:
  /// Starts a member of an object; its value comes next.
  JsonWriter& key(std::string_view name);

  void text(std::string_view value);
  /// null where `value` is empty or not finite.
  void number(std::optional<double> value);
  void integer(int value);
  void boolean(std::optional<bool> value);

  /// These write arrays.
  void texts(std::span<const std::string> values);
  void numbers(std::span<const double> values);
  void pair(double first, double second);

  template <class WriteMembers>
  void object(const WriteMembers& write_members) {
    open('{');
    write_members();
    close('}');
  }

  template <class Items, class WriteItem>
  void array(const Items& items, const WriteItem& write_item) {
    open('[');
    for (const auto& item : items) write_item(item);
    close(']');
  }

  /// An array with an object for each of `items`.
  template <class Items, class WriteMembers>
  void objects(const Items& items, const WriteMembers& write_members) {
    array(items, [&](const auto& item) { object([&] { write_members(item); }); });
  }

  [[nodiscard]] std::string finish() && { return std::move(out_ += '\n'); }

 private:
  enum class Place { first_item, after_key, later_item };

  void start_item();
  void start_line();
  void open(char bracket);
  void close(char bracket);

  std::string out_;
  std::size_t depth_ = 0;
  Place place_ = Place::after_key;
};

}  // namespace furca::results
