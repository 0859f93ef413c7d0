cmake_minimum_required(VERSION 3.25)
project(furca VERSION 0.1.0 LANGUAGES CXX)

option(FURCA_NATIVE "Use all the vector instructions of this machine" ON)
option(FURCA_STATIC "Link the program statically, so that it starts fast" ON)
option(FURCA_STRICT "Treat warnings as errors" OFF)
option(FURCA_SANITIZE "Check for memory errors and undefined behaviour" OFF)
option(FURCA_TESTS "Build the tests" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

include(scripts/cmake/dependencies.cmake)
include(scripts/cmake/compiler.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
set(program_sources ${library_sources})
list(FILTER library_sources EXCLUDE REGEX "^src/cli/")
list(FILTER program_sources INCLUDE REGEX "^src/cli/")

add_library(furca_library STATIC ${library_sources} scripts/cmake/fmt_archive.cpp)
target_include_directories(furca_library PUBLIC include src)
target_compile_definitions(furca_library PUBLIC FURCA_VERSION="${PROJECT_VERSION}")
target_link_libraries(furca_library PUBLIC
  Eigen3::Eigen furca::fmt_headers nlohmann_json::nlohmann_json Threads::Threads
  furca::yaml furca::sundials furca::klu furca::spectra furca::math)
target_precompile_headers(furca_library PRIVATE <Eigen/Core> <fmt/format.h> <algorithm> <deque>
  <filesystem> <functional> <list> <map> <memory> <mutex> <optional> <span>)

include(scripts/cmake/report.cmake)

add_executable(furca ${program_sources})
target_link_libraries(furca PRIVATE furca_library furca::program_options)
furca_link_statically(furca)

if(FURCA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
