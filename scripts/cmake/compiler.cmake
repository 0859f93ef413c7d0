# The compiler's and the linker's options, for every target of the project.

include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

find_program(FURCA_CCACHE ccache)
if(PROJECT_IS_TOP_LEVEL AND FURCA_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the project, all checkouts share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
    CCACHE_SLOPPINESS=pch_defines,time_macros ${FURCA_CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast
  -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 raises it within its own vector intrinsics, wherever Eigen inlines them.
  add_compile_options(-Wno-maybe-uninitialized -Wno-uninitialized)
  # In KiB. Most units then need no garbage collection, which saves a twentieth of their time.
  add_compile_options(--param=ggc-min-heapsize=524288)
else()
  # Indices are signed, and only Clang's -Wconversion takes in their use as subscripts.
  add_compile_options(-Wno-sign-conversion)
endif()
if(FURCA_STRICT)
  add_compile_options(-Werror)
endif()

# A parent project may have no build type, and without optimisation Eigen is very slow.
add_compile_options("$<$<CONFIG:>:-O2;-DNDEBUG>")

# These let loops vectorise without giving up NaN, as -ffast-math would.
add_compile_options(-fno-math-errno -ffp-contract=fast -fopenmp-simd)

# On some processors a jump through a table costs as much as dozens of operations.
if(NOT EMSCRIPTEN)
  add_compile_options(-fno-jump-tables)
endif()

if(FURCA_NATIVE)
  check_cxx_compiler_flag(-march=native FURCA_HAS_MARCH_NATIVE)
  if(FURCA_HAS_MARCH_NATIVE)
    add_compile_options(-march=native)
  endif()
endif()

check_linker_flag(CXX LINKER:--gc-sections FURCA_HAS_GC_SECTIONS)
if(FURCA_HAS_GC_SECTIONS)
  add_compile_options(-ffunction-sections -fdata-sections)
  add_link_options(LINKER:--gc-sections)
endif()

if(FURCA_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
