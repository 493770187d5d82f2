// A fuzzer defines TryInput(), which may throw Error and nothing else.
#pragma once

#include <string_view>

namespace ngfault::fuzz {

void TryInput(std::string_view input);

// Ends the run with a finding unless `holds`.
void Require(bool holds, const char* what);

}  // namespace ngfault::fuzz
