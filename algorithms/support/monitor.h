#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace ngfault {

// How a long computation shows its progress and learns that it should stop. Either may be empty.
struct Monitor {
  // Called often, and only on the thread that started the computation.
  std::function<void(std::string_view stage, std::size_t done, std::size_t total)> progress;
  // Called often, on any thread. Once it is true, the computation throws Interrupted.
  std::function<bool()> interrupted;
};

}  // namespace ngfault
