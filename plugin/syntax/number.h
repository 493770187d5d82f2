// Numbers as SPICE writes them: 4.7k, 1meg, 10nF, 1e-3.
//
// SPICE ignores whatever follows a number, so that a slip such as `1o0` reads as 1. Here only the
// name of a unit may follow. Each function throws Error on anything else.
#pragma once

#include <array>
#include <string_view>

namespace ngfault::plugin {

struct SpicePrefix {
  std::string_view text;  // In lower case.
  int exponent = 0;
};

// "meg" stands before "m", which it begins with.
inline constexpr auto kSpicePrefixes = std::to_array<SpicePrefix>({{"meg", 6},
                                                                   {"t", 12},
                                                                   {"g", 9},
                                                                   {"k", 3},
                                                                   {"m", -3},
                                                                   {"u", -6},
                                                                   {"\u00b5", -6},
                                                                   {"\u03bc", -6},
                                                                   {"n", -9},
                                                                   {"p", -12},
                                                                   {"f", -15}});

// The double nearest to the text. It is always finite.
[[nodiscard]] double ParseNumber(std::string_view text);

// The same with ngspice's own roundings, on which the number of points in a sweep can depend.
[[nodiscard]] double ParseNumberAsNgspice(std::string_view text);

// A whole number from 1 to `limit`. `what` names it in the message.
[[nodiscard]] int ParseCount(std::string_view text, int limit, std::string_view what);

// A number or a percentage.
struct Amount {
  double value = 0;  // A percentage is held as a fraction.
  bool percent = false;
  bool has_sign = false;
};

[[nodiscard]] Amount ParseAmount(std::string_view text);

// Whether a word is meant as an amount, well formed or not, rather than as a part's name.
[[nodiscard]] bool LooksLikeAmount(std::string_view word);

}  // namespace ngfault::plugin
