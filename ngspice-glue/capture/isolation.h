// Keeps the forked copy of ngspice from reaching into the program that it was copied from.
#pragma once

#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/attach/module.h"

namespace ngfault::glue {

// Call this first in a ChildProcess, and nowhere else: it cannot be undone. Afterwards ngspice
// prints only to the child's log, uses one thread, calls no callback of a libngspice host, and
// ends the child where it would have exited or jumped back into the host.
void IsolateNgspice(const Module& module, const Interpreter& interpreter);

}  // namespace ngfault::glue
