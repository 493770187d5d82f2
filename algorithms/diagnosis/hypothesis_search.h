#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "algorithms/diagnosis/hypothesis.h"

namespace ngfault {

struct Tried {
  std::vector<std::size_t> suspects;  // In rising order.
  HypothesisFit fit;
};

// Fits the hypotheses with one fault more than those of `fewer`, best first. Where there are too
// many, it fits those that a scan, or the fits of `fewer`, find most promising, and adds a warning.
// Without any in `fewer`, it fits the good unit.
[[nodiscard]] std::vector<Tried> TryOneFaultMore(const Evidence& evidence,
                                                 const std::vector<Tried>& fewer,
                                                 Simulator* simulator,
                                                 std::vector<std::string>& warnings);

}  // namespace ngfault
