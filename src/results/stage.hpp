#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "results/claim.hpp"
#include "results/file.hpp"

namespace furca::results {

/// A hidden folder for work in progress. Its name is always the same, so whoever comes next finds
/// and clears what a killed process has left. Only files that a claim lists are ever deleted.
class Stage {
 public:
  /// Throws std::system_error, also if something at `path` is not a folder of this user.
  explicit Stage(std::filesystem::path path);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  /// Removes the stage at `path`, if one was left there and this user may.
  static void clear_away(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Whether it holds nothing but its lock.
  [[nodiscard]] bool is_empty() const;

  /// Says what is about to be moved here.
  void expect(const std::set<std::string>& names, Durability durability);
  /// In place of what the stage holds. A `twin` is a folder that has these very files, which are
  /// then linked where the file system allows.
  void write(std::span<const File> files, Durability durability,
             const std::filesystem::path& twin = {});

  /// False if there is a folder with files already. Otherwise the stage is that folder from now on.
  bool become(const std::filesystem::path& folder);
  /// Trades places with `folder` in one step, or back again. False where that is impossible.
  /// `claim` is that of the folder before the first trade, and must outlive the stage.
  bool trade_places(const std::filesystem::path& folder, Claim& claim);

 private:
  std::filesystem::path path_;
  std::optional<Claim> own_;
  Claim* present_ = nullptr;  // of the folder that is at `path_` now
};

}  // namespace furca::results
