#include "results/folder.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <system_error>
#include <utility>

#include "furca/errors.hpp"
#include "results/claim.hpp"
#include "results/file_names.hpp"
#include "results/inventory.hpp"
#include "results/stage.hpp"

namespace furca::results {
namespace {

namespace fs = std::filesystem;

struct Delivery {
  std::span<const File> files;
  Durability durability;
  bool spares_complete = false;

  void save_names(const fs::path& folder) const {
    if (durability == Durability::on_disk) save_names_in(folder);
  }
};

/// Each user has stages of their own, since several may share a folder.
fs::path stage_within(const fs::path& folder, std::string_view purpose) {
  return folder / fmt::format(".furca-{}-{}", ::geteuid(), purpose);
}

/// By a digest, since the folder's own name may be as long as a name can be.
fs::path stage_beside(const fs::path& folder) {
  const fs::path name = folder.filename();
  std::uint64_t digest = 0;
  for (const char byte : name.native())
    digest = (digest ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return stage_within(folder.parent_path(), fmt::format("{:016x}", digest));
}

/// False where no empty stage is to be had.
bool open_beside(const fs::path& folder, std::optional<Stage>& stage) {
  try {
    return stage.emplace(stage_beside(folder)).is_empty();
  } catch (const std::system_error&) {
    return false;
  }
}

/// False if the folder is there now, and does not have the files yet.
bool create(const fs::path& folder, const Delivery& delivery) {
  if (folder.has_parent_path()) fs::create_directories(folder.parent_path());
  Stage::clear_away(stage_beside(folder));
  std::optional<Stage> stage;
  if (!open_beside(folder, stage)) {
    fs::create_directory(folder);
    return false;
  }
  stage->write(delivery.files, delivery.durability);
  if (!stage->become(folder)) return false;
  delivery.save_names(folder.parent_path());
  return true;
}

/// Replaces the whole folder in one step, which not even a kill can split. False where that is
/// impossible, or where a new folder would differ: a link, the current folder, another's folder.
bool exchange(const fs::path& folder, Claim& claim, const Delivery& delivery) {
  struct stat status {};
  std::error_code ignored;
  const bool is_replaceable = ::lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) &&
                              (status.st_mode & S_IWUSR) != 0 && status.st_uid == ::geteuid() &&
                              status.st_gid == ::getegid() && !fs::equivalent(folder, ".", ignored);
  std::optional<Stage> stage;
  if (!is_replaceable || !open_beside(folder, stage)) return false;
  bool is_exchanged = false;
  try {
    if (::chmod(stage->path().c_str(), status.st_mode) != 0) return false;
    stage->write(delivery.files, delivery.durability);
    is_exchanged = stage->trade_places(folder, claim);
    if (!is_exchanged) return false;
    delivery.save_names(folder.parent_path());
    // A shell may stand in the old folder, so that gets the new files too, and comes back.
    stage->write(delivery.files, delivery.durability, folder);
    if (stage->trade_places(folder, claim)) delivery.save_names(folder.parent_path());
    return true;
  } catch (const std::system_error&) {
    return is_exchanged;  // the folder may be on another disk than its parent
  }
}

/// Makes all the moves, or none.
void move_all(const std::vector<std::pair<fs::path, fs::path>>& moves) {
  for (std::size_t done = 0; done < moves.size(); ++done) {
    if (::rename(moves[done].first.c_str(), moves[done].second.c_str()) == 0) continue;
    const int cause = errno;
    while (done-- > 0) ::rename(moves[done].second.c_str(), moves[done].first.c_str());
    throw std::system_error(cause, std::generic_category());
  }
}

/// result.json leaves first and arrives last, so it never stands beside another result's files.
void replace_files(const fs::path& folder, Claim& claim, const Delivery& delivery,
                   const Inventory& inventory) {
  Stage incoming(stage_within(folder, "new"));
  incoming.write(delivery.files, delivery.durability);
  Stage outgoing(stage_within(folder, "old"));
  outgoing.expect(inventory.ours, delivery.durability);
  const std::vector<std::string> names = names_of(delivery.files);
  claim.list({names.begin(), names.end()}, delivery.durability);
  std::vector<std::pair<fs::path, fs::path>> moves;
  for (const std::string& name : inventory.ours) {
    moves.emplace_back(folder / name, outgoing.path() / name);
    if (name == index_file) std::swap(moves.front(), moves.back());
  }
  for (const std::string& name : names) moves.emplace_back(incoming.path() / name, folder / name);
  move_all(moves);
  delivery.save_names(folder);
}

void refuse_clashes(const fs::path& folder, std::span<const File> files,
                    const Inventory& inventory) {
  if (inventory.foreign.contains(std::string(index_file))) {
    throw Error((folder / index_file).string() +
                " is damaged or not furca's; move it away, or choose another folder");
  }
  for (const File& file : files) {
    if (!inventory.foreign.contains(file.name)) continue;
    throw Error((folder / file.name).string() +
                " was not written by furca; move it away, or choose another folder");
  }
}

bool replace(const fs::path& folder, const Delivery& delivery) {
  Claim claim(folder, Claim::IfAbsent::fail);
  for (const fs::path& stage :
       {stage_beside(folder), stage_within(folder, "new"), stage_within(folder, "old")})
    Stage::clear_away(stage);
  const Inventory inventory = take_inventory(folder, claim.listed());
  if (delivery.spares_complete && inventory.is_complete) return false;
  refuse_clashes(folder, delivery.files, inventory);
  claim.list(inventory.ours, delivery.durability);
  if (!inventory.foreign.empty() || !exchange(folder, claim, delivery))
    replace_files(folder, claim, delivery, inventory);
  return true;
}

/// rename() takes no name that ends in a dot.
fs::path without_trailing_dots(fs::path folder) {
  while ((folder.filename() == "." || folder.filename().empty()) && folder.has_relative_path() &&
         folder.has_parent_path())
    folder = folder.parent_path();
  return folder;
}

bool deliver(const fs::path& folder, const Delivery& delivery) {
  const fs::path target = without_trailing_dots(folder);
  try {
    if (target.filename() == "..") fs::create_directories(target.parent_path());
    return (!fs::exists(target) && create(target, delivery)) || replace(target, delivery);
  } catch (const std::system_error& error) {
    throw Error("cannot write the result to " + folder.string() + ": " + error.code().message());
  }
}

}  // namespace

void write_folder(const std::filesystem::path& folder, std::span<const File> files,
                  Durability durability) {
  deliver(folder, {files, durability});
}

bool write_folder_unless_complete(const std::filesystem::path& folder, std::span<const File> files,
                                  Durability durability) {
  return deliver(folder, {files, durability, true});
}

std::vector<File> read_folder(const std::filesystem::path& folder) {
  try {
    std::set<std::string> names = take_inventory(folder).ours;
    const std::string index(index_file);
    if (names.erase(index) == 0) throw InputError(folder.string() + " holds no result of furca");
    std::vector<File> files;
    files.reserve(names.size() + 1);
    for (const std::string& name : names) files.push_back({name, read_file(folder / name)});
    files.push_back({index, read_file(folder / index)});
    return files;
  } catch (const std::system_error& error) {
    throw InputError("cannot read the result in " + folder.string() + ": " +
                     error.code().message());
  }
}

}  // namespace furca::results
