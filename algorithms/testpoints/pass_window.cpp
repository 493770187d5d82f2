#include "algorithms/testpoints/pass_window.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <string>

#include "algorithms/circuit/degrees.h"
#include "algorithms/testpoints/dictionary.h"

namespace ngfault {
namespace {

using std::numbers::pi;

// Drops the noise from a product that should be a short decimal.
double Tidy(double value) {
  const std::string text = fmt::format("{:.15g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

// To so many digits of its width.
Range RoundedOut(const Range& range, int digits) {
  constexpr double kLeastRelativeWidth = 1e-4;
  const double size = std::abs(std::isfinite(range.hi) ? range.hi : range.lo);
  const double width = std::isfinite(range.hi - range.lo) ? range.hi - range.lo : size;
  const double step = std::pow(
      10.0, std::floor(std::log10(std::max(width, kLeastRelativeWidth * size))) + 1 - digits);
  if (!std::isnormal(step)) return range;
  return {std::min(range.lo, Tidy(std::floor(range.lo / step) * step)),
          std::max(range.hi, Tidy(std::ceil(range.hi / step) * step))};
}

}  // namespace

Window PassWindow::AsWindow() const {
  return {magnitude, {Radians(degrees.lo), Radians(degrees.hi)}, is_dc};
}

PassWindow ExactWindow(const Window& window) {
  PassWindow exact{window.magnitude, {}, window.is_dc};
  if (window.LimitsPhase()) {
    exact.degrees = {Tidy(window.phase.lo / pi * 180), Tidy(window.phase.hi / pi * 180)};
  }
  return exact;
}

PassWindow RoundedWindow(const Band& good, const Tester& tester, bool is_dc,
                         const std::function<bool(const Window&)>& serves) {
  const auto [magnitude, phase, reach] = ReadingOf(good, tester, is_dc);
  const Window guarded{magnitude, {phase - reach, phase + reach}, is_dc};
  const Window plain = WindowOf(good, tester, is_dc);
  for (const bool is_guarded : {true, false}) {
    const PassWindow exact = ExactWindow(is_guarded ? guarded : plain);
    for (const int digits : {3, 4, 6, 9}) {
      PassWindow rounded{RoundedOut(exact.magnitude, digits), RoundedOut(exact.degrees, digits),
                         is_dc, is_guarded};
      if (!rounded.AsWindow().LimitsPhase()) rounded.degrees = {};
      if (serves(rounded.AsWindow())) return rounded;
    }
  }
  return ExactWindow(plain);
}

}  // namespace ngfault
