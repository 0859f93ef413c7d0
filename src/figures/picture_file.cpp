#include "figures/picture_file.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "figures/figure_json.hpp"
#include "figures/figure_svg.hpp"
#include "furca/errors.hpp"
#include "results/file.hpp"
#include "results/file_names.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it

namespace furca::figures {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

/// It has no name, so nothing is left behind; and unlike a pipe, it never blocks.
using Scratch = std::unique_ptr<std::FILE, Close>;

Scratch scratch_with(std::string_view content) {
  Scratch file(results::open_temporary_file());
  if (!file || std::fwrite(content.data(), 1, content.size(), file.get()) != content.size() ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw Error("cannot write a temporary file in " + results::temporary_folder() + ": " +
                std::generic_category().message(errno));
  }
  return file;
}

std::string content_of(const Scratch& file) {
  std::string content;
  std::array<char, 16384> block{};
  ::lseek(::fileno(file.get()), 0, SEEK_SET);
  for (ssize_t count = 0; (count = ::read(::fileno(file.get()), block.data(), block.size())) > 0;) {
    content.append(block.data(), static_cast<std::size_t>(count));
  }
  return content;
}

std::string format_of(const fs::path& path) {
  std::string ending = path.extension().string();
  for (char& letter : ending)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return ending.empty() ? ending : ending.substr(1);
}

std::string convert(std::string_view svg, const std::string& format) {
  const Scratch input = scratch_with(svg);
  const Scratch output = scratch_with("");
  std::string program = "rsvg-convert";
  std::string format_option = "--format=" + format;
  // Three pixels to each of the drawing's are 300 to the inch at the width of a page.
  std::string zoom_option = format == "png" ? "--zoom=3" : "--zoom=1";
  std::array<char*, 4> words{program.data(), format_option.data(), zoom_option.data(), nullptr};

  posix_spawn_file_actions_t actions{};
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, ::fileno(input.get()), STDIN_FILENO);
  ::posix_spawn_file_actions_adddup2(&actions, ::fileno(output.get()), STDOUT_FILENO);
  pid_t child = 0;
  const int fault = ::posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  if (fault != 0) {
    throw Error("a ." + format + " file needs the program rsvg-convert, which cannot be run: " +
                std::generic_category().message(fault) +
                ". Install it (Debian and Ubuntu: librsvg2-bin), or write an .svg file");
  }
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string converted = content_of(output);
  if (status != 0 || converted.empty()) {
    throw Error("rsvg-convert could not make the ." + format +
                " file; an .svg file does not need it");
  }
  return converted;
}

void write_drawing(const fs::path& path, const std::string& svg) {
  const std::string format = format_of(path);
  replace_file(path, format == "svg" ? svg : convert(svg, format));
}

}  // namespace

bool is_picture_name(const fs::path& path) {
  const std::string format = format_of(path);
  return format == "svg" || format == "pdf" || format == "png" ||
         (format == "json" && path.filename() != results::index_file);
}

void write_picture(const fs::path& path, const Figure& figure) {
  if (format_of(path) == "json") return replace_file(path, figure_json(figure));
  write_drawing(path, figure_svg(figure));
}

void write_picture(const fs::path& path, const Sheet& sheet) {
  if (format_of(path) == "json") return replace_file(path, sheet_json(sheet));
  write_drawing(path, sheet_svg(sheet));
}

void replace_file(const fs::path& path, std::string_view content) {
  const fs::path draft = path.parent_path() / (".furca-" + std::to_string(::getpid()) + "-draft");
  try {
    results::write_new_file(draft, content);
    results::save_to_disk(draft);
    fs::rename(draft, path);
  } catch (const std::system_error& error) {
    ::unlink(draft.c_str());
    throw Error("cannot write " + path.string() + ": " + error.code().message());
  }
}

}  // namespace furca::figures
