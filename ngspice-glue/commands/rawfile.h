// Hands a plot to ngspice's `load` command, as a binary rawfile.
#pragma once

#include <cstdio>
#include <string_view>

#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/attach/module.h"
#include "ngspice-glue/host.h"

namespace ngfault::glue {

// Only the header is written to a file. `load` calls fread once for each value, and gets it
// straight from `plot`, which spares two copies of all values. Throws Error for a plot that a
// rawfile cannot hold.
void LoadPlot(const Module& module, int version, const Interpreter& interpreter, const Plot& plot,
              std::string_view title, std::FILE* messages);

}  // namespace ngfault::glue
