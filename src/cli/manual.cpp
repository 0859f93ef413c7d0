#include "cli/manual.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace furca::cli {
namespace {

constexpr std::string_view manual_opening = R"(.TH FURCA 1 "" "furca )" FURCA_VERSION R"("
.SH NAME
furca \- bifurcation diagrams of differential equations and maps
.SH SYNOPSIS
.nf
)";

constexpr std::string_view description = R"(.fi
.SH DESCRIPTION
.B furca
reads differential equations or a map from a model file,
and finds its equilibria, cycles and bifurcations as a parameter varies.
Standard output carries results only; progress and warnings go to standard error.
)";

constexpr std::string_view manual_closing = R"(.SH EXIT STATUS
.TP
.B 0
Done; warnings say where a result is incomplete.
.TP
.B 1
Nothing could be computed or written, or a sweep is not finished.
.TP
.B 2
Wrong usage, or a bad model.
.SH FILES
Below the prefix of the installation, such as /usr:
.TP
.I share/furca/models
Example models.
.TP
.I share/doc/furca/docs
The full manual, with the formats of models and results.
)";

/// As text that prints as it is, so that it can be pasted into a shell.
std::string roff(std::string_view text) {
  std::string result;
  for (const char byte : text) {
    switch (byte) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '`': result += "\\(ga"; break;
      case '^': result += "\\(ha"; break;
      case '.': result += result.empty() || result.back() == '\n' ? "\\&." : "."; break;
      default: result += byte;
    }
  }
  return result;
}

std::string option_list(const OptionGroup& group) {
  std::string text = fmt::format(".PP\n{}:\n", roff(group.heading));
  for (const Option& option : group.options) {
    text += fmt::format(".TP\n\\fB\\-\\-{}\\fR", roff(option.name));
    if (option.value != nullptr) text += fmt::format(" \\fI{}\\fR", roff(option.value));
    text += fmt::format("\n{}\n", roff(option.help));
  }
  return text;
}

/// Lists a group of options only under the first command that has it.
std::string section_of(const Command& command, std::span<const Command> earlier) {
  std::string text = fmt::format(".SS furca {} {}\n{}.\n", command.name, roff(command.operand),
                                 roff(command.summary));
  for (const OptionGroup& group : command.groups) {
    const auto first = std::ranges::find_if(earlier, [&](const Command& other) {
      return std::ranges::any_of(other.groups, [&](const OptionGroup& known) {
        return known.options.data() == group.options.data() &&
               known.options.size() == group.options.size();
      });
    });
    text += first == earlier.end()
                ? option_list(group)
                : fmt::format(".PP\n{}: as for \\fB{}\\fR.\n", roff(group.heading), first->name);
  }
  return text + ".PP\nExamples:\n.EX\n" + roff(command.examples) + ".EE\n";
}

}  // namespace

std::string manual(std::span<const Command> commands) {
  std::string text(manual_opening);
  for (const Command& command : commands) {
    text += fmt::format("\\fBfurca {}\\fR \\fI{}\\fR{}\n", command.name, roff(command.operand),
                        command.groups.empty() ? "" : " [\\fIOPTION\\fR...]");
  }
  text += "\\fBfurca\\fR [\\fICOMMAND\\fR] \\fB\\-\\-help\\fR\n";
  text += "\\fBfurca \\-\\-arguments\\fR \\fIFILE\\fR\n";
  text += "\\fBfurca \\-\\-version\\fR | \\fB\\-\\-manual\\fR | \\fB\\-\\-completion\\fR\n";
  text.append(description).append(".SH COMMANDS\n");
  for (std::size_t k = 0; k < commands.size(); ++k) {
    text += section_of(commands[k], commands.first(k));
  }
  return text.append(manual_closing);
}

}  // namespace furca::cli
