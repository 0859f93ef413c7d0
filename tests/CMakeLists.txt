find_package(Catch2 REQUIRED)
furca_check_version(Catch2 ${Catch2_VERSION} FROM 2.13 BELOW 4)
find_package(Python3 3.10 REQUIRED)

set(skip_status 77)
add_library(furca_test_support INTERFACE)
target_include_directories(furca_test_support INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(furca_test_support INTERFACE
  FURCA_CATCH_VERSION=${Catch2_VERSION_MAJOR} FURCA_SKIP_STATUS=${skip_status})
target_link_libraries(furca_test_support INTERFACE Catch2::Catch2)

# Apart from the tests, since with Catch2 2 it must come before their precompiled header.
add_library(furca_test_main OBJECT support/main.cpp)
target_compile_options(furca_test_main PRIVATE -O0)
target_link_libraries(furca_test_main PUBLIC furca_test_support)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(package/|support/main.cpp)")
add_executable(furca_tests ${sources})
add_dependencies(furca_tests furca)
target_compile_definitions(furca_tests PRIVATE
  FURCA_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FURCA_PROGRAM="$<TARGET_FILE:furca>")
# The tests' own code takes far longer to optimise than to run.
target_compile_options(furca_tests PRIVATE -O1)
target_link_libraries(furca_tests PRIVATE furca::furca furca_library furca_test_main)
target_precompile_headers(furca_tests PRIVATE support/catch.hpp <Eigen/Core> <fmt/format.h>
  <filesystem> <fstream> <functional> <map> <optional> <random> <span>)

function(furca_add_test name filter)
  add_test(NAME ${name} COMMAND furca_tests --filenames-as-tags "${filter}")
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 900 FAIL_REGULAR_EXPRESSION "No tests ran" SKIP_RETURN_CODE ${skip_status})
endfunction()

# One entry for each folder, so that they run side by side, and one for the tests that need outside
# programs. The entry for tests/cli is whatever no other entry runs, so no test can be left out.
list(FILTER sources INCLUDE REGEX "/")
list(FILTER sources EXCLUDE REGEX "^(cli|support)/")
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
set(the_rest "~[.]~[outside]")
foreach(folder IN LISTS folders)
  set(tags ${sources})
  list(FILTER tags INCLUDE REGEX "^${folder}/")
  list(TRANSFORM tags REPLACE ".*/(.*)\\.cpp" "[#\\1]")
  list(JOIN tags "~[outside]~[.]," any_of_them)
  furca_add_test(${folder} "${any_of_them}~[outside]~[.]")
  list(JOIN tags "~" none_of_them)
  string(APPEND the_rest "~${none_of_them}")
endforeach()
furca_add_test(cli "${the_rest}")
furca_add_test(outside "[outside]")

# Runs FILE.py, which uses the program as its users do. It counts as skipped if any of its tests
# was. Those marked `CONFIGURATIONS all` run only with `scripts/test --all`.
function(furca_add_python_test file)
  cmake_path(GET file PARENT_PATH folder)
  cmake_path(GET file FILENAME module)
  add_test(NAME ${file} COMMAND Python3::Interpreter -B -m unittest ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${ARGN})
  set_tests_properties(${file} PROPERTIES ENVIRONMENT FURCA=$<TARGET_FILE:furca> TIMEOUT 1800
    FAIL_REGULAR_EXPRESSION "Ran 0 tests" SKIP_REGULAR_EXPRESSION "\n(OK|NO TESTS RAN) \\(skipped=")
endfunction()

foreach(topic IN ITEMS grid table resume shares)
  furca_add_python_test(sweep/${topic}_test)
endforeach()
foreach(topic IN ITEMS simulate plot portrait report report_view report_phone report_export
    documentation questions arrays)
  furca_add_python_test(pictures/${topic}_test)
endforeach()
furca_add_python_test(formats/sbml_meaning_test)
furca_add_python_test(formats/sbml_files_test)
furca_add_python_test(formats/sbml_comp_test)
furca_add_python_test(releases/stored_test)
furca_add_python_test(package/versions_test)
furca_add_python_test(sweep/mpi_test CONFIGURATIONS all)
furca_add_python_test(package/package_test CONFIGURATIONS all)
furca_add_python_test(package/wheel_test CONFIGURATIONS all)
# They share one portable build.
set_tests_properties(package/package_test package/wheel_test PROPERTIES RESOURCE_LOCK portable)
furca_add_python_test(package/subproject_test CONFIGURATIONS all)

# These need what scripts/web builds, and it runs them.
add_test(NAME web/engine COMMAND furca_tests "[webassembly]" CONFIGURATIONS web)
furca_add_python_test(web/page_test CONFIGURATIONS web)
set_tests_properties(web/engine web/page_test PROPERTIES LABELS web TIMEOUT 1800)
set_property(TEST web/engine web/page_test APPEND PROPERTY ENVIRONMENT
  FURCA_ENGINE=${PROJECT_SOURCE_DIR}/build/web PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/pictures)

# Debian's packages serve its own Python, which need not be the first on the path.
set(python_with_packages ${Python3_EXECUTABLE})
if(EXISTS /etc/debian_version)
  set(python_with_packages /usr/bin/python3)
endif()
add_test(NAME python COMMAND ${python_with_packages} -B -m pytest
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} CONFIGURATIONS all)
set_tests_properties(python PROPERTIES ENVIRONMENT FURCA=$<TARGET_FILE:furca> TIMEOUT 1800)
