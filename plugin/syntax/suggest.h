#pragma once

#include <span>
#include <string>
#include <string_view>

namespace ngfault::plugin {

// The end of a message about an unknown name: "; did you mean r1 or r10?". Empty if no candidate
// is near. The same name within a subcircuit counts as near.
[[nodiscard]] std::string DidYouMean(std::string_view name,
                                     std::span<const std::string> candidates);

}  // namespace ngfault::plugin
