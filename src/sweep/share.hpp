#pragma once

#include <cstdint>

namespace furca::sweep {

inline constexpr int most_shares = 1'000'000;

/// Every `count`th set, so that slow regions of a grid are spread evenly.
struct Share {
  int index = 0;  ///< from 0; users count from 1
  int count = 1;

  /// How many of `sets` are in the share.
  [[nodiscard]] std::int64_t size(std::int64_t sets) const {
    return (sets - index + count - 1) / count;
  }
  /// The index among all sets of the share's set at `position`.
  [[nodiscard]] std::int64_t set_at(std::int64_t position) const {
    return position * count + index;
  }

  bool operator==(const Share&) const = default;
};

}  // namespace furca::sweep
