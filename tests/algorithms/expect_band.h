#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <numbers>

#include "algorithms/bands/band.h"

namespace ngfault::testing {

// Below this, the reference's own rounding is all there is: some outputs are exactly zero.
inline constexpr double kReferenceNoise = 1e-24;

// The number of seeds of a property test. NGFAULT_TEST_EFFORT multiplies it, for a longer hunt.
inline unsigned Seeds(unsigned usual) {
  const char* effort = std::getenv("NGFAULT_TEST_EFFORT");
  return usual * (effort == nullptr ? 1 : static_cast<unsigned>(std::strtoul(effort, nullptr, 10)));
}

// The phase of y on the branch nearest to a range's middle.
inline double PhaseNear(const Range& range, std::complex<double> y) {
  const double middle = (range.lo + range.hi) / 2;
  return middle + std::remainder(std::arg(y) - middle, 2 * std::numbers::pi);
}

// `slack` is relative, and stands for the rounding of the part values themselves.
inline ::testing::AssertionResult Holds(const Band& band, std::complex<double> y, double slack) {
  const double magnitude = std::abs(y);
  if (!(magnitude >= band.magnitude.lo * (1 - slack) - kReferenceNoise &&
        magnitude <= band.magnitude.hi * (1 + slack) + kReferenceNoise)) {
    return ::testing::AssertionFailure() << "magnitude " << magnitude << " is not in "
                                         << band.magnitude.lo << " .. " << band.magnitude.hi;
  }
  slack += kReferenceNoise / magnitude;
  const double nominal = std::arg(band.nominal);
  const bool is_bounded = std::isfinite(band.phase.hi - band.phase.lo);
  const double phase = PhaseNear(is_bounded ? band.phase : Range{nominal, nominal}, y);
  if (!(phase >= band.phase.lo - slack && phase <= band.phase.hi + slack)) {
    return ::testing::AssertionFailure()
           << "phase " << phase << " is not in " << band.phase.lo << " .. " << band.phase.hi;
  }
  return ::testing::AssertionSuccess();
}

}  // namespace ngfault::testing
