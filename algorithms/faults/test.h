#pragma once

#include <compare>
#include <cstddef>
#include <tuple>
#include <vector>

namespace ngfault {

// One output at one frequency. Tests run in the order of the sweep.
struct Test {
  std::size_t output = 0;
  std::size_t frequency = 0;

  bool operator==(const Test&) const = default;
  auto operator<=>(const Test& other) const {
    return std::tie(frequency, output) <=> std::tie(other.frequency, other.output);
  }
};

template <class T>
using ByTest = std::vector<std::vector<T>>;  // [output][frequency]

}  // namespace ngfault
