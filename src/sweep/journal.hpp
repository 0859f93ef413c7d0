#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "furca/errors.hpp"
#include "sweep/digest.hpp"
#include "sweep/record.hpp"
#include "sweep/stream.hpp"

namespace furca::sweep {

/// Another process is extending the journal.
class JournalBusy : public Error {
 public:
  using Error::Error;
};

/// The records of one share, in order, in a file that only grows. Each has a checksum of itself,
/// its place and `identity`, so a record that was cut short, or is another sweep's, ends the file.
class Journal {
 public:
  enum class Access { read, extend };

  /// To extend, it creates the file if need be, and may throw JournalBusy.
  Journal(const std::filesystem::path& path, Digest identity, Access access);

  std::optional<Record> next();
  /// Reads all the records that are left.
  Tally tally();

  /// Removes whatever follows the records read. Call it before `append`.
  void trim() { file_.truncate(bytes_); }
  /// Once this returns, no kill can lose the record.
  void append(const Record& record);
  void save() { file_.save(); }

 private:
  [[nodiscard]] std::string heading_of(const Record& record) const;
  void pass(const Record& record);

  Stream file_;
  Digest identity_;
  std::int64_t records_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace furca::sweep
