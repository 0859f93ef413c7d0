cmake_minimum_required(VERSION 3.25)
project(furca VERSION 0.1.0 LANGUAGES CXX)

option(FURCA_NATIVE "Use all the vector instructions of this machine" ON)
option(FURCA_STATIC "Link the program statically, so that it starts fast" ON)
option(FURCA_STRICT "Treat warnings as errors" OFF)
option(FURCA_TESTS "Build the tests" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_library(FURCA_YAML NAMES libyaml-cpp.a yaml-cpp REQUIRED)
find_library(FURCA_CVODES NAMES libsundials_cvodes.a sundials_cvodes REQUIRED)

add_compile_options(-march=native -fno-math-errno -fopenmp-simd -Wno-maybe-uninitialized -Wno-uninitialized -ffp-contract=fast -Wall -Wextra -Wpedantic -Wshadow
  -Wconversion -Wold-style-cast -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "src/cli/")
add_library(furca_library STATIC ${sources})
target_include_directories(furca_library PUBLIC include src)
target_compile_definitions(furca_library PUBLIC FURCA_HAS_LIBMVEC)
target_link_libraries(furca_library PUBLIC Eigen3::Eigen fmt::fmt-header-only Threads::Threads
  ${FURCA_YAML} ${FURCA_CVODES} mvec m)
