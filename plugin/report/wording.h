// Numbers and lists as the summaries show them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "algorithms/circuit/tolerance.h"
#include "plugin/report/campaign_report.h"

namespace ngfault::plugin {

inline constexpr std::size_t kScreenWidth = 100;

// To six digits and with a SPICE suffix, so that it can be pasted into a deck: 4.7k.
[[nodiscard]] std::string WithSuffix(double value);
// "1.5 kHz".
[[nodiscard]] std::string Hertz(double frequency);
// "1 part", "2 parts".
[[nodiscard]] std::string Counted(std::size_t count, std::string_view one, std::string_view many);

// "v(out) at 1 kHz", "i(vcc) at DC".
[[nodiscard]] std::string NameOfTest(const CampaignReport& report, const Test& test);

// `start`, then "r1=990 c1=10.1n" for as many parts as fit on `lines` lines, then how many do not.
[[nodiscard]] std::string ListUnit(std::string_view start, const Unit& unit, std::size_t lines);

// The first lines of a summary: what was run, and what the result promises.
[[nodiscard]] std::string Heading(const CampaignReport& report);

}  // namespace ngfault::plugin
