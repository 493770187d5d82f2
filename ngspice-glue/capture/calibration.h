// Finds this build's Layout by experiment.
//
// A forked copy of ngspice loads and solves a small circuit whose every number is known. Each field
// is found by what it must then hold, and the whole is proved by reading that circuit back as a
// user's would be. A wrong guess can at worst crash the copy.
#pragma once

#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/attach/module.h"
#include "ngspice-glue/capture/child_process.h"

namespace ngfault::glue {

// Throws LayoutError if anything is not found or does not hold what it must.
[[nodiscard]] Layout Calibrate(const Module& module, const Interpreter& interpreter,
                               const WaitOptions& wait);

}  // namespace ngfault::glue
