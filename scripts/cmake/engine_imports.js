// What the engine calls, in the form of an Emscripten library.
addToLibrary({
  furca_tell__deps: ["$UTF8ToString"],
  furca_tell: (text) => Module["tell"](UTF8ToString(text)),
  // A page starts no programs, such as the reader of SBML.
  posix_spawnp: () => Number("{{{ cDefs.ENOSYS }}}"),
});
