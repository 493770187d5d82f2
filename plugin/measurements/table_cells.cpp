#include "plugin/measurements/table_cells.h"

#include "plugin/syntax/text.h"

namespace ngfault::plugin::measurements {
namespace {

// Removes a cell that starts with a quote, up to its closing quote.
std::optional<std::string> TakeQuoted(std::string_view& rest) {
  std::string cell;
  while (rest.starts_with('"')) {
    const std::size_t close = rest.find('"', 1);
    if (close == kNowhere) return std::nullopt;
    cell += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
    if (rest.starts_with('"')) cell += '"';
  }
  return std::string(Trim(cell));
}

// The comma of v(a,b) does not end a cell.
std::size_t LengthOfBareCell(std::string_view rest, std::string_view ends) {
  std::size_t from = 0;
  if (rest.starts_with("v(") || rest.starts_with("V(")) {
    const std::size_t close = rest.find_first_of("()\n", 2);
    if (close != kNowhere && rest[close] == ')') from = close;
  }
  return rest.substr(0, rest.find_first_of(ends, from)).size();
}

}  // namespace

std::optional<Cells> TakeRow(std::string_view& rest, char separator) {
  const std::string ends = {separator, '\n', separator == ' ' ? '\t' : separator};
  const auto skip_blanks = [&] {
    while (rest.starts_with(' ') || (rest.starts_with('\t') && separator != '\t')) {
      rest.remove_prefix(1);
    }
  };
  Cells cells;
  while (true) {
    skip_blanks();
    if (rest.starts_with('"')) {
      const std::optional<std::string> cell = TakeQuoted(rest);
      if (!cell) return std::nullopt;
      cells.push_back(*cell);
    } else {
      const std::size_t length = LengthOfBareCell(rest, ends);
      cells.emplace_back(Trim(rest.substr(0, length)));
      rest.remove_prefix(length);
    }
    skip_blanks();
    if (rest.empty() || rest[0] == '\n') break;
    if (separator == ' ') continue;
    if (rest[0] != separator) return std::nullopt;
    rest.remove_prefix(1);
  }
  TakeBareLine(rest);
  return cells;
}

}  // namespace ngfault::plugin::measurements
