#include "results/stage.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

namespace furca::results {

Stage::Stage(std::filesystem::path path) : path_(std::move(path)) {
  struct stat status {};
  if (::lstat(path_.c_str(), &status) == 0 &&
      (!S_ISDIR(status.st_mode) || status.st_uid != ::geteuid())) {
    throw std::system_error(std::make_error_code(std::errc::file_exists));
  }
  present_ = &own_.emplace(path_, Claim::IfAbsent::make_folder);
  present_->discard();
}

Stage::~Stage() {
  if (present_ == nullptr) return;
  present_->discard();
  // The folder can go only without its lock, which is another's to remove after a trade.
  if (present_ != &*own_) ::unlink((path_ / lock_file).c_str());
  own_.reset();
  ::rmdir(path_.c_str());
}

void Stage::clear_away(const std::filesystem::path& path) {
  if (::access(path.c_str(), F_OK) != 0) return;
  try {
    const Stage stage(path);
  } catch (const std::system_error&) {
    return;  // it is in nobody's way
  }
}

bool Stage::is_empty() const {
  const std::filesystem::directory_iterator entries(path_);
  return std::all_of(begin(entries), end(entries),
                     [](const auto& entry) { return entry.path().filename() == lock_file; });
}

void Stage::expect(const std::set<std::string>& names, Durability durability) {
  present_->list(names, durability);
}

void Stage::write(std::span<const File> files, Durability durability,
                  const std::filesystem::path& twin) {
  const std::vector<std::string> names = names_of(files);
  expect({names.begin(), names.end()}, durability);
  present_->discard();
  for (const File& file : files) {
    if (twin.empty() || ::link((twin / file.name).c_str(), (path_ / file.name).c_str()) != 0)
      write_new_file(path_ / file.name, file.content);
  }
  if (durability == Durability::cached) return;
  for (const File& file : files) save_to_disk(path_ / file.name);
  save_names_in(path_);
}

bool Stage::become(const std::filesystem::path& folder) {
  if (::rename(path_.c_str(), folder.c_str()) == 0) {
    present_ = nullptr;
    return true;
  }
  if (errno != ENOTEMPTY && errno != EEXIST) throw_errno();
  return false;
}

bool Stage::trade_places([[maybe_unused]] const std::filesystem::path& folder,
                         [[maybe_unused]] Claim& claim) {
#ifdef RENAME_EXCHANGE
  if (::renameat2(AT_FDCWD, path_.c_str(), AT_FDCWD, folder.c_str(), RENAME_EXCHANGE) == 0) {
    present_ = present_ == &claim ? &*own_ : &claim;
    return true;
  }
#endif
  return false;
}

}  // namespace furca::results
