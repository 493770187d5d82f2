// Helpers for the text of cards and files.
#pragma once

#include <algorithm>
#include <string_view>

#include "ngspice-glue/text.h"

namespace ngfault::plugin {

using glue::IsBlank;
using glue::IsDigit;
using glue::IsLetter;
using glue::kBlanks;
using glue::Lower;
using glue::TakeBareLine;
using glue::Trim;
using glue::Words;

inline constexpr std::size_t kNowhere = std::string_view::npos;

[[nodiscard]] constexpr bool IsSign(char c) { return c == '+' || c == '-'; }

// Removes from the start of `rest` what `belongs`, and returns that.
std::string_view TakeWhile(std::string_view& rest, const auto& belongs) {
  const std::string_view taken(rest.begin(), std::ranges::find_if_not(rest, belongs));
  rest.remove_prefix(taken.size());
  return taken;
}

}  // namespace ngfault::plugin
