#include "algorithms/testpoints/entropy.h"

#include <algorithm>

#include "algorithms/support/monitor.h"

namespace ngfault {
namespace {

std::size_t BestBuy(std::vector<double> gains, const Costs& costs, const Bits& chosen) {
  const Bits paid = costs.ProbesUsedBy(chosen);
  for (std::size_t point = 0; point < gains.size(); ++point) {
    gains[point] /= costs.Extra(costs.OutputOf(point), paid);
  }
  return std::ranges::max_element(gains) - gains.begin();
}

// By point: how far it would lower one entry's term of the index.
void AddGains(const Dictionary& dictionary, std::size_t entry, const Bits& open,
              std::size_t inseparable, std::vector<double>& gains) {
  std::vector<double> told(gains.size());
  for (const std::size_t other : open.Members()) {
    for (std::size_t point = 0; point < gains.size(); ++point) {
      told[point] += AreApart(dictionary[entry][point], dictionary[other][point]) ? 1 : 0;
    }
  }
  const auto alike = static_cast<double>(1 + inseparable + open.Count());
  for (std::size_t point = 0; point < gains.size(); ++point) {
    gains[point] -= std::log1p(-told[point] / alike);
  }
}

}  // namespace

void AddByEntropy(const Dictionary& dictionary, std::span<const Bits> inseparable,
                  const Costs& costs, const Monitor& monitor, Bits& chosen) {
  constexpr std::size_t kComparisonsPerStep = 10'000'000;
  std::vector<Bits> open = Confusions(dictionary, chosen.Members(), monitor);
  for (std::size_t entry = 0; entry < open.size(); ++entry) open[entry].Remove(inseparable[entry]);
  for (;;) {
    std::vector<std::size_t> entries;
    std::size_t pairs = 0;
    for (std::size_t entry = 0; entry < open.size(); ++entry) {
      if (open[entry].Any()) entries.push_back(entry);
      pairs += open[entry].Count();
    }
    if (entries.empty()) return;
    Checkpoint(monitor, "entries told apart", open.size() - entries.size(), open.size());

    std::vector<double> gains(costs.points());
    const std::size_t stride = 1 + pairs * costs.points() / kComparisonsPerStep;
    for (std::size_t i = 0; i < entries.size(); i += stride) {
      AddGains(dictionary, entries[i], open[entries[i]], inseparable[entries[i]].Count(), gains);
    }
    const std::size_t point = BestBuy(std::move(gains), costs, chosen);
    chosen.Set(point);
    for (const std::size_t entry : entries) {
      for (const std::size_t other : open[entry].Members()) {
        if (AreApart(dictionary[entry][point], dictionary[other][point])) open[entry].Clear(other);
      }
    }
  }
}

void AddByCount(std::span<const Bits> demands, const Costs& costs, const Monitor& monitor,
                Bits& chosen) {
  for (;;) {
    std::vector<double> gains(costs.points());
    std::size_t met = demands.size();
    for (const Bits& demand : demands) {
      if (demand.Meets(chosen)) continue;
      --met;
      for (const std::size_t point : demand.Members()) ++gains[point];
    }
    if (met == demands.size()) return;
    Checkpoint(monitor, "faults caught", met, demands.size());
    chosen.Set(BestBuy(std::move(gains), costs, chosen));
  }
}

}  // namespace ngfault
