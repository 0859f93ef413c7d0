#include "results/json_writer.hpp"

#include <array>
#include <cmath>

#include "results/numbers.hpp"
#include "results/text.hpp"

namespace furca::results {
namespace {

constexpr std::size_t levels_with_lines = 3;

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  out_ += ": ";
  place_ = Place::after_key;
  return *this;
}

void JsonWriter::text(std::string_view value) {
  start_item();
  append_json_string(out_, value);
}

void JsonWriter::number(std::optional<double> value) {
  start_item();
  if (value && std::isfinite(*value)) {
    append_exact(out_, *value);
  } else {
    out_ += "null";
  }
}

void JsonWriter::integer(int value) {
  start_item();
  out_ += std::to_string(value);
}

void JsonWriter::boolean(std::optional<bool> value) {
  start_item();
  if (value) {
    out_ += *value ? "true" : "false";
  } else {
    out_ += "null";
  }
}

void JsonWriter::texts(std::span<const std::string> values) {
  array(values, [this](const std::string& value) { text(value); });
}

void JsonWriter::numbers(std::span<const double> values) {
  array(values, [this](double value) { number(value); });
}

void JsonWriter::pair(double first, double second) {
  numbers(std::array{first, second});
}

void JsonWriter::start_item() {
  if (place_ == Place::later_item) out_ += depth_ <= levels_with_lines ? "," : ", ";
  if (place_ != Place::after_key && depth_ <= levels_with_lines) start_line();
  place_ = Place::later_item;
}

void JsonWriter::start_line() {
  out_ += '\n';
  out_.append(2 * depth_, ' ');
}

void JsonWriter::open(char bracket) {
  start_item();
  out_ += bracket;
  ++depth_;
  place_ = Place::first_item;
}

void JsonWriter::close(char bracket) {
  --depth_;
  if (place_ == Place::later_item && depth_ < levels_with_lines) start_line();
  out_ += bracket;
  place_ = Place::later_item;
}

}  // namespace furca::results
