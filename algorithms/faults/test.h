#pragma once

#include <compare>
#include <cstddef>
#include <tuple>
#include <vector>

namespace ngfault {

// In place of a frequency's index: the DC value at the operating point.
inline constexpr std::size_t kOperatingPoint = static_cast<std::size_t>(-1);

// One output at one frequency. The operating point comes first, then the sweep.
struct Test {
  std::size_t output = 0;
  std::size_t frequency = 0;

  bool operator==(const Test&) const = default;
  auto operator<=>(const Test& other) const {
    return std::tuple(frequency + 1, output) <=> std::tuple(other.frequency + 1, other.output);
  }
};

template <class T>
using ByTest = std::vector<std::vector<T>>;  // [output][frequency]

}  // namespace ngfault
