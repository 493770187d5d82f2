// Small helpers for netlist text, which the plugin uses too. They go by ASCII, since <cctype>
// follows the host's locale and a deck must not.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace ngfault::glue {

inline constexpr std::string_view kBlanks = " \t\r\n\f\v";

constexpr bool IsBlank(char c) { return kBlanks.find(c) != kBlanks.npos; }
constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool IsUpper(char c) { return c >= 'A' && c <= 'Z'; }
constexpr char Lower(char c) { return IsUpper(c) ? static_cast<char>(c - 'A' + 'a') : c; }
constexpr bool IsLetter(char c) { return Lower(c) >= 'a' && Lower(c) <= 'z'; }
constexpr bool IsNameCharacter(char c) { return IsDigit(c) || IsLetter(c) || c == '_'; }

inline std::string Lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = Lower(c);
  return lower;
}

constexpr std::string_view Trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

// `prefix` is in lower case; `text` may be in any.
constexpr bool StartsWith(std::string_view text, std::string_view prefix) {
  return std::ranges::equal(text.substr(0, prefix.size()), prefix, {},
                            [](char c) { return Lower(c); });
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

// The same without its newline.
constexpr std::string_view TakeBareLine(std::string_view& text) {
  const std::string_view line = TakeLine(text);
  return line.substr(0, line.size() - (line.ends_with('\n') ? 1 : 0));
}

}  // namespace ngfault::glue
