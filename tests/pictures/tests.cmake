# These tests run the program as its users do, and read what it writes with other parsers.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

foreach(name IN ITEMS simulate plot portrait report documentation)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${name}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT FURCA=$<TARGET_FILE:furca>)
endforeach()
