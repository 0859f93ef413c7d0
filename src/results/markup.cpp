#include "results/columns.hpp"
#include "results/text.hpp"

namespace furca::results {
namespace {

std::string escaped_for(TableFormat format, std::string_view raw) {
  std::string out;
  for (const char sign : printable(raw)) {
    const auto is_in = [=](std::string_view signs) {
      return signs.find(sign) != std::string_view::npos;
    };
    if (format == TableFormat::markdown) {
      if (is_in("\\`*_[]<>|#&~$!")) out += '\\';
      out += sign;
    } else if (is_in("\\^~<>|")) {
      out += R"(\symbol{)" + std::to_string(static_cast<int>(sign)) + '}';
    } else {
      if (is_in("#$%&_{}")) out += '\\';
      out += sign;
    }
  }
  return out;
}

}  // namespace

std::string set_table(std::span<const Column> columns, TableFormat format, std::size_t max_width) {
  if (format == TableFormat::text) return lay_out(columns, max_width);
  const bool is_latex = format == TableFormat::latex;
  const auto row_of = [&](const auto& cell_of) {
    std::string row = is_latex ? "" : "| ";
    for (const Column& column : columns) {
      if (&column != columns.data()) row += is_latex ? " & " : " | ";
      row += cell_of(column);
    }
    return row + (is_latex ? " \\\\\n" : " |\n");
  };
  std::string out = row_of([=](const Column& one) { return escaped_for(format, one.heading); });
  out += is_latex ? "\\hline\n" : row_of([](const Column& one) {
    return one.alignment == Alignment::left ? "---" : "---:";
  });
  for (std::size_t k = 0; k < columns.front().cells.size(); ++k)
    out += row_of([=](const Column& one) { return escaped_for(format, one.cells[k]); });
  if (!is_latex) return out;
  std::string sides;
  for (const Column& column : columns) sides += column.alignment == Alignment::left ? 'l' : 'r';
  return "\\begin{tabular}{" + sides + "}\n\\hline\n" + out + "\\hline\n\\end{tabular}\n";
}

std::string set_prose(std::string_view lines, TableFormat format) {
  if (format == TableFormat::text) return std::string(lines);
  std::string out;
  for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
       lines.remove_prefix(end + 1))
    out += (out.empty() ? "" : "\n") + escaped_for(format, lines.substr(0, end)) + '\n';
  return out;
}

}  // namespace furca::results
