cmake_minimum_required(VERSION 3.25)
project(furca VERSION 0.1.0 LANGUAGES CXX)

option(FURCA_NATIVE "Use all the vector instructions of this machine" ${PROJECT_IS_TOP_LEVEL})
option(FURCA_STATIC "Link the program statically, so that it starts fast" ON)
option(FURCA_STRICT "Treat warnings as errors" OFF)
option(FURCA_SANITIZE "Check for memory errors and undefined behaviour" OFF)
option(FURCA_TESTS "Build the tests" OFF)
option(FURCA_FUZZ "Build the fuzzers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
endif()

if(EMSCRIPTEN)
  include(scripts/cmake/web_dependencies.cmake)
else()
  include(scripts/cmake/dependencies.cmake)
endif()
include(scripts/cmake/compiler.cmake)
include(scripts/cmake/units.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src src/*.cpp)
set(program_sources ${library_sources})
set(web_sources ${library_sources})
list(FILTER web_sources INCLUDE REGEX "^web/")
list(FILTER library_sources EXCLUDE REGEX "^(cli|web|formats/sbml/companion)/")
list(FILTER program_sources INCLUDE REGEX "^cli/")
if(NOT PROJECT_IS_TOP_LEVEL)
  # Only the program calls these.
  list(FILTER library_sources EXCLUDE REGEX "^(figures|results|sweep)/")
elseif(EMSCRIPTEN)
  list(FILTER library_sources EXCLUDE REGEX "^sweep/")
endif()
furca_units(library_sources src ${library_sources})

# The library as the program and the tests see it, with its inner headers.
add_library(furca_library STATIC ${library_sources} scripts/cmake/fmt_archive.cpp)
set_source_files_properties(scripts/cmake/fmt_archive.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
set_target_properties(furca_library PROPERTIES OUTPUT_NAME furca)
target_include_directories(furca_library PUBLIC include src)
target_compile_definitions(furca_library PUBLIC FURCA_VERSION="${PROJECT_VERSION}")
target_link_libraries(furca_library PUBLIC
  Eigen3::Eigen furca::fmt_headers nlohmann_json::nlohmann_json Threads::Threads
  furca::yaml furca::sundials furca::klu furca::spectra furca::math furca::private_names)
target_precompile_headers(furca_library PRIVATE <Eigen/Core> <fmt/format.h> <algorithm> <deque>
  <filesystem> <functional> <list> <map> <memory> <mutex> <optional> <span>)

if(EMSCRIPTEN)
  include(scripts/cmake/report.cmake)
  include(scripts/cmake/web_engine.cmake)
  return()
endif()

# The library as other projects see it.
add_library(furca_interface INTERFACE)
add_library(furca::furca ALIAS furca_interface)
target_include_directories(furca_interface INTERFACE include)
target_compile_features(furca_interface INTERFACE cxx_std_20)
target_link_libraries(furca_interface INTERFACE $<LINK_ONLY:furca_library>)

include(scripts/cmake/sbml.cmake)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

furca_import(program_options HEADER boost/program_options.hpp LIBRARIES boost_program_options)
include(scripts/cmake/report.cmake)

# Only scripts/web links the page's engine. This lets the linter see it.
furca_units(web_sources src ${web_sources})
add_library(furca_engine OBJECT EXCLUDE_FROM_ALL ${web_sources})
target_link_libraries(furca_engine PRIVATE furca_library)

furca_units(program_sources src ${program_sources})
add_executable(furca ${program_sources})
target_link_libraries(furca PRIVATE furca_library furca::program_options)
furca_link_statically(furca)
if(TARGET furca-sbml)
  add_dependencies(furca furca-sbml)
  install(TARGETS furca-sbml)
endif()

include(scripts/cmake/install.cmake)

if(FURCA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FURCA_FUZZ)
  add_subdirectory(scripts/fuzzers)
endif()
