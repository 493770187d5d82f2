#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "algorithms/support/monitor.h"

namespace ngfault {

// `requested`, or for 0 the number of processors that this process may use.
[[nodiscard]] unsigned ThreadCount(unsigned requested);

// Calls work(item, thread) for each item below `count`, with `thread` below `threads`.
//
// If items throw, the first one's exception is rethrown, whatever the number of threads. No thread
// outlives the call, so the process may fork afterwards.
void ParallelFor(std::size_t count, unsigned threads, std::string_view stage,
                 const Monitor& monitor, const std::function<void(std::size_t, unsigned)>& work);

}  // namespace ngfault
