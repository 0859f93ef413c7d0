# The targets of dependencies.cmake, for WebAssembly. scripts/web fetches FURCA_WEB_SOURCES.

enable_language(C)
set(FURCA_WEB_SOURCES "" CACHE PATH "With the folders sundials, suitesparse and yaml-cpp")
add_compile_options(-msimd128 -fwasm-exceptions)
add_link_options(-msimd128 -fwasm-exceptions)

# These libraries are only headers. The folder that holds them has the system's C library too.
set(headers ${PROJECT_BINARY_DIR}/headers)
file(MAKE_DIRECTORY ${headers})
foreach(library IN ITEMS eigen3/Eigen fmt nlohmann Spectra fast_float boost)
  cmake_path(GET library FILENAME name)
  file(CREATE_LINK /usr/include/${library} ${headers}/${name} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${headers})
foreach(name IN ITEMS Eigen3::Eigen furca::fmt_headers nlohmann_json::nlohmann_json
    Threads::Threads furca::spectra furca::private_names furca::math)
  add_library(${name} INTERFACE IMPORTED)
endforeach()
target_compile_options(furca::math INTERFACE "SHELL:-include ${CMAKE_CURRENT_LIST_DIR}/from_chars.h")

file(GLOB sources ${FURCA_WEB_SOURCES}/yaml-cpp/src/*.cpp)
add_library(web_yaml STATIC ${sources})
target_include_directories(web_yaml SYSTEM PUBLIC ${FURCA_WEB_SOURCES}/yaml-cpp/include)
add_library(furca::yaml ALIAS web_yaml)

block()
  set(root ${FURCA_WEB_SOURCES}/suitesparse)
  file(GLOB sources ${root}/AMD/Source/*.c
    ${root}/BTF/Source/*.c ${root}/COLAMD/Source/*.c ${root}/KLU/Source/*.c)
  # SuiteSparse 7 has files for each type of number, and 5 leaves them to its makefiles.
  list(FILTER sources EXCLUDE REGEX "/(amd_l|btf_l_|colamd_l|klu_l|klu_z)[^/]*$")
  foreach(part IN ITEMS klu klu_diagnostics klu_factor klu_free_numeric klu_kernel klu_scale
      klu_solve klu_tsolve)
    set(file ${PROJECT_BINARY_DIR}/complex/${part}.c)
    file(CONFIGURE OUTPUT ${file} CONTENT "#define COMPLEX\n#include \"${root}/KLU/Source/${part}.c\"\n")
    list(APPEND sources ${file})
  endforeach()
  add_library(web_klu STATIC ${sources} ${root}/SuiteSparse_config/SuiteSparse_config.c)
  file(GLOB public ${root}/*/Include/amd*.h ${root}/BTF/Include/*.h ${root}/COLAMD/Include/*.h
    ${root}/KLU/Include/*.h ${root}/SuiteSparse_config/SuiteSparse_config.h)
  file(COPY ${public} DESTINATION ${headers}/suitesparse)
  target_include_directories(web_klu PRIVATE ${headers}/suitesparse)
  add_library(furca::klu ALIAS web_klu)
endblock()

block()
  foreach(part IN ITEMS ARKODE CVODE IDA IDAS KINSOL SHARED_LIBS)
    set(BUILD_${part} OFF CACHE BOOL "")
  endforeach()
  foreach(part IN ITEMS ENABLE_C ENABLE_CXX INSTALL)
    set(EXAMPLES_${part} OFF CACHE BOOL "")
  endforeach()
  # CMake's probe cannot read a size from Emscripten's output.
  set(SUNDIALS_INDEX_SIZE 32 CACHE STRING "")
  set(HAS_int32_t 4 CACHE INTERNAL "")
  set(HAVE_HAS_int32_t TRUE CACHE INTERNAL "")
  add_subdirectory(${FURCA_WEB_SOURCES}/sundials sundials EXCLUDE_FROM_ALL SYSTEM)
  add_library(furca::sundials INTERFACE IMPORTED)
  target_link_libraries(furca::sundials INTERFACE sundials_cvodes_static)
endblock()
