#include "cli/vector_build.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace furca::cli {

// Vector registers shape the numerical types and the templates of Eigen, so two builds cannot
// share one program.
void switch_to_vector_build([[maybe_unused]] char** argv) {
#if defined(__x86_64__) && !defined(__AVX2__)
  const char* const stays = std::getenv("FURCA_BASELINE");
  if (stays != nullptr && *stays != '\0') return;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2"))
    return;
  std::error_code error;
  const auto self = std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error) ::execv((self.parent_path() / "furca-avx2").c_str(), argv);
#endif
}

}  // namespace furca::cli
