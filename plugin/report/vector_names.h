#pragma once

#include <string>
#include <string_view>
#include <unordered_set>

namespace ngfault::plugin {

// `name` in letters, digits and underscores, which every ngspice command takes unquoted: `v(a,b)`
// gives v_a_b and `r1:-50%` gives r1_m50. A sign becomes p or m; other punctuation, one underscore.
[[nodiscard]] std::string PlainName(std::string_view name);

// Hands out each name once: a repeat gets _2, _3 and so on.
class UniqueNames {
 public:
  [[nodiscard]] std::string Claim(const std::string& name);

 private:
  std::unordered_set<std::string> taken_;
};

}  // namespace ngfault::plugin
