#pragma once

#include <string>
#include <unordered_set>

namespace ngfault {

// Hands out each name once: a repeat gets _2, _3 and so on.
class UniqueNames {
 public:
  [[nodiscard]] std::string Claim(const std::string& name) {
    std::string unique = name;
    for (int repeat = 2; !taken_.insert(unique).second; ++repeat) {
      unique = name + "_" + std::to_string(repeat);
    }
    return unique;
  }

 private:
  std::unordered_set<std::string> taken_;
};

}  // namespace ngfault
