#include "algorithms/symbolic/diagram/term_count.h"

#include <fmt/core.h>

#include <utility>

namespace ngfault {

void TermCount::Add(std::size_t place, std::uint64_t digit) {
  for (; digit > 0; ++place) {
    if (place >= digits_.size()) digits_.resize(place + 1);
    digit += digits_[place];
    digits_[place] = digit % kBase;
    digit /= kBase;
  }
}

TermCount& TermCount::operator+=(const TermCount& other) {
  for (std::size_t k = 0; k < other.digits_.size(); ++k) Add(k, other.digits_[k]);
  return *this;
}

std::string TermCount::Decimal() const {
  if (digits_.empty()) return "0";
  std::string text = std::to_string(digits_.back());
  for (std::size_t k = digits_.size() - 1; k-- > 0;) text += fmt::format("{:018}", digits_[k]);
  return text;
}

Wide TermCount::Approximate() const {
  Wide sum = 0;
  for (std::size_t k = digits_.size(); k-- > 0;) sum = sum * kBase + digits_[k];
  return sum;
}

// One pass for each digit, so that memory does not grow with the counts.
std::vector<std::vector<TermCount>> CountTerms(const Diagram& diagram, const Monitor& monitor) {
  std::vector<std::vector<TermCount>> counts(diagram.roots.size());
  std::vector<std::uint64_t> digits(diagram.cells);
  std::vector<std::uint8_t> carries(diagram.cells);
  bool has_carry = true;
  for (std::size_t place = 0; std::exchange(has_carry, false); ++place) {
    digits[1] = place == 0 ? 1 : 0;
    diagram.ForEachCell(monitor, [&](const Diagram::Vertex&, std::size_t cell, std::size_t with,
                                     std::size_t without) {
      const std::uint64_t sum = digits[with] + digits[without] + carries[cell];
      const bool carry = sum >= TermCount::kBase;
      digits[cell] = carry ? sum - TermCount::kBase : sum;
      carries[cell] = carry ? 1 : 0;
      has_carry = has_carry || carry;
    });
    for (std::size_t root = 0; root < counts.size(); ++root) {
      counts[root].resize(diagram.Degree(root) + 1);
      for (int power = 0; power <= diagram.Degree(root); ++power) {
        counts[root][power].Add(place, digits[diagram.Cell(diagram.roots[root].edge, power)]);
      }
    }
  }
  return counts;
}

}  // namespace ngfault
