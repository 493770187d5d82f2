// How many products each coefficient of a diagram has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "algorithms/symbolic/diagram/coefficients.h"
#include "algorithms/symbolic/diagram/diagram.h"

namespace ngfault {

// A whole number of any size.
class TermCount {
 public:
  static constexpr std::uint64_t kBase = 1'000'000'000'000'000'000;

  // Adds digit * kBase^place.
  void Add(std::size_t place, std::uint64_t digit);
  TermCount& operator+=(const TermCount& other);
  [[nodiscard]] std::string Decimal() const;
  [[nodiscard]] Wide Approximate() const;

 private:
  std::vector<std::uint64_t> digits_;  // The lowest first; the highest is not zero.
};

// By root, then by power from 0.
[[nodiscard]] std::vector<std::vector<TermCount>> CountTerms(const Diagram& diagram,
                                                             const Monitor& monitor);

}  // namespace ngfault
