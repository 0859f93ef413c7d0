# The fuzzers, from just the sources that read files. scripts/fuzz builds and runs them.
cmake_minimum_required(VERSION 3.25)
project(furca_fuzzers LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 -gline-tables-only ${sanitizers})
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers})

find_package(fmt 9 REQUIRED)
find_library(yaml yaml-cpp REQUIRED)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
set(model ${root}/src/model)
file(GLOB sources CONFIGURE_DEPENDS ${root}/src/expr/*.cpp ${model}/xpp/*.cpp ${model}/yaml_*.cpp)
foreach(name clock cyrillic encoding names ranges resolve source)
  list(APPEND sources ${model}/${name}.cpp)
endforeach()
add_library(readers STATIC ${sources})
target_include_directories(readers PUBLIC ${root}/include ${root}/src)
target_link_libraries(readers PUBLIC fmt::fmt ${yaml})

foreach(name expression yaml xpp result)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE readers)
endforeach()

# A stored result is read in order to be drawn, so the drawing is fuzzed with it.
foreach(name branch_reader branch_style clip diagram_figure figure_svg index_reader label_placer
    legend magnitude measure numbers shapes smooth svg_writer text ticks view vocabulary)
  target_sources(result PRIVATE ${root}/src/output/${name}.cpp)
endforeach()
