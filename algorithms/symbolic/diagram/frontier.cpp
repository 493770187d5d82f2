#include "algorithms/symbolic/diagram/frontier.h"

#include <algorithm>
#include <utility>

namespace ngfault {
namespace {

unsigned At(Frontier::Partition partition, unsigned slot) { return (partition >> (4 * slot)) & 15; }
Frontier::Partition Put(unsigned label, unsigned slot) {
  return Frontier::Partition{label} << (4 * slot);
}

int SignOf(std::vector<Unknown> permutation) {
  int sign = 1;
  for (std::size_t k = 0; k < permutation.size(); ++k) {
    for (; std::cmp_not_equal(permutation[k], k); sign = -sign) {
      std::swap(permutation[k], permutation[permutation[k]]);
    }
  }
  return sign;
}

}  // namespace

Frontier::Frontier(std::size_t size, const GraphSide& side, std::span<const std::size_t> order) {
  std::vector<std::size_t> uses(size);
  for (const std::size_t k : order) {
    for (const Unknown end : {side.edges[k].plus, side.edges[k].minus}) {
      if (end != kGround) ++uses[end];
    }
  }
  std::vector<Unknown> permutation = side.removed;
  std::vector<Unknown> numbers(size, kGround);
  std::vector<bool> is_seen(size);
  std::size_t seen = 0;
  for (std::size_t step = 0; step < order.size(); ++step) {
    const std::size_t gone = last_edge_.size();
    for (const Unknown end : {side.edges[order[step]].plus, side.edges[order[step]].minus}) {
      if (end == kGround) continue;
      if (!is_seen[end]) ++seen;
      is_seen[end] = true;
      if (--uses[end] > 0) continue;
      numbers[end] = static_cast<Unknown>(last_edge_.size());
      last_edge_.push_back(step);
      permutation.push_back(end);
    }
    is_too_wide_ = is_too_wide_ || seen - gone > kGrounded;
  }
  sign_ = permutation.size() == size ? SignOf(permutation) : 0;
  const auto number = [&](Unknown end) { return end == kGround ? kGround : numbers[end]; };
  for (const std::size_t k : order) {
    edges_.push_back({number(side.edges[k].plus), number(side.edges[k].minus)});
  }
}

void Frontier::Advance() {
  slots_.erase(slots_.begin(), slots_.begin() + leaving_);
  gone_ += leaving_;
  const std::vector<Unknown> before = slots_;
  const Pair edge = edges_[next_];
  for (const Unknown end : {edge.plus, edge.minus}) {
    const auto place = std::ranges::lower_bound(slots_, end);
    if (end != kGround && (place == slots_.end() || *place != end)) slots_.insert(place, end);
  }
  moved_.clear();
  entering_ = 0;
  leaving_ = 0;
  plus_ = minus_ = kGrounded;
  for (unsigned slot = 0; slot < slots_.size(); ++slot) {
    const Unknown vertex = slots_[slot];
    if (std::ranges::binary_search(before, vertex)) {
      moved_.push_back(slot);
    } else {
      entering_ |= Put(slot, slot);
    }
    if (vertex == edge.plus) plus_ = slot;
    if (vertex == edge.minus) minus_ = slot;
    if (last_edge_[vertex] == next_) ++leaving_;
  }
  ++next_;
}

Frontier::Partition Frontier::Enter(Partition before) const {
  if (moved_.size() == slots_.size()) return before;
  Partition partition = entering_;
  for (unsigned slot = 0; slot < moved_.size(); ++slot) {
    const unsigned label = At(before, slot);
    partition |= Put(label == kGrounded ? label : moved_[label], moved_[slot]);
  }
  return partition;
}

int Frontier::Contract(Partition& partition) const {
  const unsigned plus = plus_ == kGrounded ? kGrounded : At(partition, plus_);
  const unsigned minus = minus_ == kGrounded ? kGrounded : At(partition, minus_);
  if (plus == minus) return 0;
  const unsigned goes = std::min(plus, minus);
  // The row of the block that goes, among those that the minor still has.
  unsigned row = static_cast<unsigned>(slots_[goes]) - gone_;
  for (unsigned slot = 0; slot <= goes; ++slot) {
    const unsigned label = At(partition, slot);
    if (label != slot) --row;
    if (label == goes) partition ^= Put(plus ^ minus, slot);
  }
  return (row % 2 == 0) == (goes == plus) ? 1 : -1;
}

std::optional<Frontier::Partition> Frontier::Leave(Partition partition) const {
  if (leaving_ == 0) return partition;
  Partition after = 0;
  for (unsigned slot = 0; slot < slots_.size(); ++slot) {
    const unsigned label = At(partition, slot);
    if (label < leaving_) return std::nullopt;
    if (slot >= leaving_)
      after |= Put(label == kGrounded ? label : label - leaving_, slot - leaving_);
  }
  return after;
}

}  // namespace ngfault
