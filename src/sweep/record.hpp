#pragma once

#include <cstdint>
#include <string>

namespace furca::sweep {

/// Journals store these letters.
enum class Status : char { ok = 'o', warning = 'w', failed = 'f' };

/// The outcome of one parameter set.
struct Record {
  Status status = Status::failed;
  std::string rows;  ///< its lines of the result; at least one
};

/// Numbers of sets, by their status.
struct Tally {
  std::int64_t ok = 0;
  std::int64_t warning = 0;
  std::int64_t failed = 0;

  void add(Status status) {
    if (status == Status::ok) ++ok;
    if (status == Status::warning) ++warning;
    if (status == Status::failed) ++failed;
  }
  [[nodiscard]] std::int64_t total() const { return ok + warning + failed; }
};

}  // namespace furca::sweep
