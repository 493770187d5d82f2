#pragma once

#include <cstddef>
#include <string_view>

#include "algorithms/circuit/error.h"
#include "algorithms/support/monitor.h"

namespace ngfault {

// For a loop on the calling thread: shows progress, and throws Interrupted if the user asks.
inline void Checkpoint(const Monitor& monitor, std::string_view stage, std::size_t done,
                       std::size_t total) {
  if (monitor.interrupted && monitor.interrupted()) throw Interrupted();
  if (monitor.progress) monitor.progress(stage, done, total);
}

}  // namespace ngfault
