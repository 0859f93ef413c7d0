#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "sweep/journal.hpp"
#include "sweep/share.hpp"
#include "sweep/study.hpp"

namespace furca::sweep {

/// What sweep.txt says: enough to merge the shares, and to tell one sweep from another.
struct Manifest {
  int shares = 1;
  std::int64_t sets = 0;
  std::uint64_t model_digest = 0;
  std::uint64_t sets_digest = 0;
  std::string header;
};

/// The folder of one sweep. Many processes may use it at once, each for its own shares.
class Folder {
 public:
  /// Throws InputError if `path` holds no sweep.
  explicit Folder(std::filesystem::path path);

  /// Starts a sweep in `shares` shares, or finds it started, in however many. Throws InputError,
  /// and changes nothing, if `path` holds anything else.
  static Folder for_study(const std::filesystem::path& path, const Study& study, int shares);

  [[nodiscard]] const Manifest& manifest() const { return manifest_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path result_path() const { return path_ / "points.csv"; }

  [[nodiscard]] Share share(int index) const { return {index, manifest_.shares}; }
  [[nodiscard]] bool has_journal(int share) const;
  [[nodiscard]] Journal journal(int share, Journal::Access access) const;

 private:
  [[nodiscard]] std::filesystem::path journal_path(int share) const;

  std::filesystem::path path_;
  Manifest manifest_;
};

}  // namespace furca::sweep
