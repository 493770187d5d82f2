#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace ngfault {

// Union-find on the numbers below `size`, each of which starts as a set of its own.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  // The member that stands for the whole set.
  [[nodiscard]] std::size_t Root(std::size_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  // The root of `stays` becomes that of both sets.
  void Join(std::size_t goes, std::size_t stays) {
    const std::size_t root = Root(stays);
    parents_[Root(goes)] = root;
  }

 private:
  std::vector<std::size_t> parents_;
};

}  // namespace ngfault
