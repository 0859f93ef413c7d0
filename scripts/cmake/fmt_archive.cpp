// Debian ships no static archive of fmt, and its header-only mode adds three seconds to each unit.
// The project calls only fmt::format, whose compiled part is the public function fmt::vformat, and
// fmt::join, which refers to one more. So these are emitted once, here. Any other function of fmt
// may fail to link.

#define FMT_HEADER_ONLY
#include <fmt/format.h>

#include <cstdint>
#include <string>

namespace furca {

using Format = std::string (*)(fmt::string_view, fmt::format_args);
extern const Format compiled_format;
const Format compiled_format = fmt::vformat;

using CharacterTest = bool (*)(std::uint32_t);
extern const CharacterTest compiled_character_test;
const CharacterTest compiled_character_test = fmt::detail::is_printable;

}  // namespace furca
