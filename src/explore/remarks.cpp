#include "explore/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace furca::explore {
namespace {

// More values than this are given by their number and range.
constexpr std::size_t most_listed_values = 4;

std::string likewise(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  if (values.size() > most_listed_values) {
    return fmt::format("; likewise at {} more values, from {:.8g} to {:.8g}", values.size(),
                       values.front(), values.back());
  }
  std::string text;
  for (const double value : values)
    text += fmt::format("{}{:.8g}", text.empty() ? "; likewise at " : ", ", value);
  return text;
}

}  // namespace

void Remarks::add(Remark remark) {
  const auto is_it = [&](const Remark& other) {
    return other.severity == remark.severity && other.text == remark.text;
  };
  if (std::ranges::none_of(remarks_, is_it)) remarks_.push_back(std::move(remark));
}

std::vector<std::string> Remarks::texts(Severity severity, const model::Gauge& gauge) const {
  std::vector<std::string> texts;
  for (auto remark = remarks_.begin(); remark != remarks_.end(); ++remark) {
    const auto is_alike = [&](const Remark& other) {
      return other.severity == severity && !other.topic.empty() && other.topic == remark->topic;
    };
    if (remark->severity != severity || std::any_of(remarks_.begin(), remark, is_alike)) continue;
    std::vector<double> others;
    for (auto other = remark + 1; other != remarks_.end(); ++other) {
      if (is_alike(*other)) others.push_back(gauge.value(other->parameter));
    }
    texts.push_back(remark->text + likewise(std::move(others)));
  }
  return texts;
}

}  // namespace furca::explore
