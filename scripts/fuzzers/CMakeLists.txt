# The fuzzers, for the preset `fuzz`. scripts/fuzz builds and runs them.

foreach(name expression yaml xpp sbml events result)
  add_executable(fuzz_${name} ${name}.cpp)
  set_target_properties(fuzz_${name} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(fuzz_${name} PRIVATE furca_library -fsanitize=fuzzer)
endforeach()

file(GLOB companion CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/formats/sbml/companion/*.cpp)
list(FILTER companion EXCLUDE REGEX "/main\\.cpp$")
target_sources(fuzz_sbml PRIVATE ${companion})
target_link_libraries(fuzz_sbml PRIVATE ${FURCA_sbml})
