// Writes a plot as a binary rawfile, the form in which ngspice's `load` takes it fastest.
#pragma once

#include <string>
#include <string_view>

#include "ngspice-glue/host.h"

namespace ngfault::glue {

// Throws Error for a plot that ngspice would misread.
[[nodiscard]] std::string FormatRawfile(const Plot& plot, std::string_view title);

}  // namespace ngfault::glue
