# engine.js and engine.wasm: the library and the commands that the page uses.

set(engine_sources ${program_sources})
list(FILTER engine_sources EXCLUDE REGEX
  "^cli/(main|arguments|help|manual|completion|interrupt|vector_build|progress_line|sweep_.*|(copy|plot|run)_command)\\.cpp")
furca_units(engine_sources src ${engine_sources} ${web_sources})
add_executable(engine ${engine_sources})
target_link_libraries(engine PRIVATE furca_library)
target_link_options(engine PRIVATE -O2 --no-entry
  --js-library=${PROJECT_SOURCE_DIR}/scripts/cmake/engine_imports.js
  -sMODULARIZE -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0
  -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=8MB -sINITIAL_MEMORY=64MB
  -sEXPORTED_FUNCTIONS=_furca_answer,_malloc,_free
  -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString,stringToNewUTF8
  -sINCOMING_MODULE_JS_API=instantiateWasm,print,printErr
  # It is two versions older than Emscripten asks for, and the newest that conda-forge has.
  -Wno-version-check)
