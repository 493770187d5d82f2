// Small helpers for netlist text. They go by ASCII, whatever the host's locale is.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

namespace ngfault::glue {

inline constexpr std::string_view kBlanks = " \t\r\n";

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsUpper(char c) { return c >= 'A' && c <= 'Z'; }
constexpr char Lower(char c) { return IsUpper(c) ? static_cast<char>(c - 'A' + 'a') : c; }
constexpr bool IsNameCharacter(char c) {
  return IsDigit(c) || c == '_' || (Lower(c) >= 'a' && Lower(c) <= 'z');
}

constexpr std::string_view Trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

// `prefix` is in lower case; `text` may be in any.
constexpr bool StartsWith(std::string_view text, std::string_view prefix) {
  return std::ranges::equal(text.substr(0, prefix.size()), prefix, {}, Lower);
}

// Removes the first word from `text` and returns it.
constexpr std::string_view TakeWord(std::string_view& text) {
  text = Trim(text);
  const std::string_view word = text.substr(0, text.find_first_of(kBlanks));
  text.remove_prefix(word.size());
  return word;
}

inline std::vector<std::string_view> Words(std::string_view text) {
  std::vector<std::string_view> words;
  while (!Trim(text).empty()) words.push_back(TakeWord(text));
  return words;
}

// Removes the first line from `text` and returns it, with its newline if it has one.
constexpr std::string_view TakeLine(std::string_view& text) {
  const std::size_t newline = text.find('\n');
  const std::string_view line = newline == text.npos ? text : text.substr(0, newline + 1);
  text.remove_prefix(line.size());
  return line;
}

}  // namespace ngfault::glue
