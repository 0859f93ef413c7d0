# Embeds the page, the style and the script of report.html in the library. The modules of src/web
# are joined here, so that the build needs no Node.

function(furca_read_web_file variable name)
  set(path ${PROJECT_SOURCE_DIR}/src/web/${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} text)
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

# Appends a module to `report_modules`, after those that it imports. It becomes a function, whose
# exports are kept as `furca.NAME`. Each has its own literal, since Clang warns of one above 64 KiB.
function(furca_embed_module name importers)
  if(name IN_LIST importers)
    message(FATAL_ERROR "src/web/${name}.js imports itself, by way of ${importers}")
  elseif(name IN_LIST embedded_names)
    return()
  endif()
  furca_read_web_file(text ${name}.js)
  string(PREPEND text "\n")

  set(import "\nimport ({[^}]*}) from \"\\./([a-z_]+)\\.js\"")
  string(REGEX MATCHALL "${import}" imported "${text}")
  list(TRANSFORM imported REPLACE "${import}" "\\2")
  foreach(other IN LISTS imported)
    furca_embed_module(${other} "${importers};${name}")
  endforeach()
  string(REGEX REPLACE "${import}" "\nconst \\1 = furca.\\2" text "${text}")

  set(export "\nexport (async function|function|class|const) ([A-Za-z0-9]+)")
  string(REGEX MATCHALL "${export}" exported "${text}")
  list(TRANSFORM exported REPLACE "${export}" "\\2")
  list(JOIN exported ", " exported)
  string(REGEX REPLACE "${export}" "\n\\1 \\2" text "${text}")

  if(text MATCHES "\n(import|export) [^\n]*|</script|<!--")
    message(FATAL_ERROR "src/web/${name}.js cannot be embedded: ${CMAKE_MATCH_0}")
  endif()
  set(module "furca.${name} = (() => {${text}return {${exported}};\n})();\n")
  set(report_modules "${report_modules}R\"embedded(${module})embedded\"sv,\n" PARENT_SCOPE)
  set(embedded_names ${embedded_names} ${name} PARENT_SCOPE)
endfunction()

furca_read_web_file(report_page report.html)
furca_read_web_file(report_style viewer.css)
furca_embed_module(report "")

file(CONFIGURE OUTPUT report_sources.cpp @ONLY CONTENT [[
#include <array>

#include "figures/report.hpp"

namespace furca::figures {
using std::string_view_literals::operator""sv;
constexpr std::array modules{@report_modules@};
constinit const std::string_view report_page = R"embedded(@report_page@)embedded";
constinit const std::string_view report_style = R"embedded(@report_style@)embedded";
constinit const std::span<const std::string_view> report_modules = modules;
}
]])
target_sources(furca_library PRIVATE ${PROJECT_BINARY_DIR}/report_sources.cpp)
