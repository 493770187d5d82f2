// ASCII text helpers. <cctype> follows the host's locale, and a deck must not.
#pragma once

#include <string>
#include <string_view>

namespace ngfault::plugin {

inline constexpr std::string_view kBlanks = " \t\r\n\f\v";
inline constexpr std::size_t kNowhere = std::string_view::npos;

[[nodiscard]] constexpr bool IsBlank(char c) { return kBlanks.find(c) != std::string_view::npos; }
[[nodiscard]] constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool IsSign(char c) { return c == '+' || c == '-'; }
[[nodiscard]] constexpr bool IsLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

[[nodiscard]] inline std::string Lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace ngfault::plugin
