#pragma once

#include <string>
#include <string_view>

namespace ngfault::plugin {

// Any text as one quoted field. Where a spreadsheet would take it for a formula, it gets an
// apostrophe in front.
[[nodiscard]] std::string CsvField(std::string_view text);

}  // namespace ngfault::plugin
