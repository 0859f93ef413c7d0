#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sweep/stream.hpp"

namespace furca::sweep {

/// Rows of cells in temporary files, so that any number of them takes no memory.
class Spool {
 public:
  /// No cell may hold a zero byte.
  void append(const std::vector<std::string>& cells);
  /// Call it between the last `append` and the first `at`.
  void flush();

  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] std::vector<std::string> at(std::int64_t row) const;

 private:
  struct Extent {
    std::uint64_t offset = 0;
    std::uint64_t length = 0;
  };

  Stream cells_ = Stream::temporary();
  Stream extents_ = Stream::temporary();
  std::int64_t size_ = 0;
  std::uint64_t end_ = 0;
};

}  // namespace furca::sweep
