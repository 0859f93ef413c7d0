find_package(Catch2 2.13 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_executable(furca_tests ${sources})
add_dependencies(furca_tests furca)
target_include_directories(furca_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(furca_tests PRIVATE
  FURCA_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FURCA_PROGRAM="$<TARGET_FILE:furca>")
# The tests' own code takes far longer to optimise than to run.
target_compile_options(furca_tests PRIVATE -O1)
target_link_libraries(furca_tests PRIVATE furca_library Catch2::Catch2)

if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(furca_tests PRIVATE Catch2::Catch2WithMain)
else()
  file(CONFIGURE OUTPUT main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(furca_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/main.cpp)
endif()

function(furca_add_test name filter)
  add_test(NAME ${name} COMMAND furca_tests --filenames-as-tags "${filter}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 FAIL_REGULAR_EXPRESSION "No tests ran")
endfunction()

# One entry for each folder, so that they run side by side. The entry for tests/cli is whatever no
# other entry runs, so no test can be left out.
list(FILTER sources INCLUDE REGEX "/")
list(FILTER sources EXCLUDE REGEX "^(cli|support)/")
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
set(the_rest "~[.]")
foreach(folder IN LISTS folders)
  set(tags ${sources})
  list(FILTER tags INCLUDE REGEX "^${folder}/")
  list(TRANSFORM tags REPLACE ".*/(.*)\\.cpp" "[#\\1]")
  list(JOIN tags "," any_of_them)
  furca_add_test(${folder} "${any_of_them}")
  list(JOIN tags "~" none_of_them)
  string(APPEND the_rest "~${none_of_them}")
endforeach()
furca_add_test(cli "${the_rest}")

include(pictures/tests.cmake)
