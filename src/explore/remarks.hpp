#pragma once

#include <string>
#include <vector>

#include "model/gauge.hpp"

namespace furca::explore {

enum class Severity {
  note,     ///< something was left out by design
  warning,  ///< a stable solution may be missing, a number may be wrong, or a branch failed
};

/// Something to tell the user.
struct Remark {
  Severity severity = Severity::warning;
  std::string text;
  /// Remarks with one topic say the same of different values of the parameter.
  std::string topic;
  double parameter = 0;
};

/// The warnings and notes of a diagram.
class Remarks {
 public:
  void add(Remark remark);
  void warn(std::string text) { add({Severity::warning, std::move(text)}); }
  void note(std::string text) { add({Severity::note, std::move(text)}); }

  /// Each once, in order. The first on a topic stands for the others, and says where they are,
  /// as values of the parameter that has this `gauge`.
  [[nodiscard]] std::vector<std::string> texts(Severity severity,
                                               const model::Gauge& gauge = {}) const;

 private:
  std::vector<Remark> remarks_;
};

}  // namespace furca::explore
