#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ngfault {

// A set of small numbers, for the search's inner loops. Both operands must have the same size.
class Bits {
 public:
  explicit Bits(std::size_t size = 0) : words_((size + kWidth - 1) / kWidth) {}

  void Set(std::size_t i) { words_[i / kWidth] |= Mask(i); }
  void Clear(std::size_t i) { words_[i / kWidth] &= ~Mask(i); }
  [[nodiscard]] bool Has(std::size_t i) const { return (words_[i / kWidth] & Mask(i)) != 0; }
  [[nodiscard]] std::size_t words() const { return words_.size(); }

  [[nodiscard]] bool Any() const { return Meets(*this); }
  [[nodiscard]] std::size_t Count() const { return CountIn(*this); }
  [[nodiscard]] std::size_t CountIn(const Bits& other) const {
    std::size_t count = 0;
    for (std::size_t w = 0; w < words(); ++w) count += std::popcount(words_[w] & other.words_[w]);
    return count;
  }
  [[nodiscard]] bool Meets(const Bits& other) const {
    for (std::size_t w = 0; w < words(); ++w) {
      if ((words_[w] & other.words_[w]) != 0) return true;
    }
    return false;
  }
  [[nodiscard]] bool IsWithin(const Bits& other) const {
    for (std::size_t w = 0; w < words(); ++w) {
      if ((words_[w] & ~other.words_[w]) != 0) return false;
    }
    return true;
  }

  void Keep(const Bits& other) {
    for (std::size_t w = 0; w < words(); ++w) words_[w] &= other.words_[w];
  }
  void Add(const Bits& other) {
    for (std::size_t w = 0; w < words(); ++w) words_[w] |= other.words_[w];
  }
  void Remove(const Bits& other) {
    for (std::size_t w = 0; w < words(); ++w) words_[w] &= ~other.words_[w];
  }

  [[nodiscard]] std::vector<std::size_t> Members() const {
    std::vector<std::size_t> members;
    for (std::size_t w = 0; w < words(); ++w) {
      for (std::uint64_t rest = words_[w]; rest != 0; rest &= rest - 1) {
        members.push_back(w * kWidth + std::countr_zero(rest));
      }
    }
    return members;
  }

 private:
  static constexpr std::size_t kWidth = 64;
  static std::uint64_t Mask(std::size_t i) { return std::uint64_t{1} << (i % kWidth); }

  std::vector<std::uint64_t> words_;
};

}  // namespace ngfault
