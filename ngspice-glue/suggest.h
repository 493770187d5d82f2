// Near matches for a name that is not known. The plugin uses this too.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ngfault::glue {

// Insertions, deletions, substitutions and swaps of neighbours.
[[nodiscard]] inline std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(before, last);
    std::swap(last, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

// The end of a message about an unknown name: "; did you mean r1 or r10?". Empty if no candidate
// is near. The same name within a subcircuit counts as near.
[[nodiscard]] inline std::string DidYouMean(std::string_view name,
                                            std::span<const std::string> candidates) {
  constexpr std::size_t kMostSuggestions = 4;
  constexpr std::size_t kLongestName = 256;  // Edit distance is quadratic.
  if (name.empty() || name.size() > kLongestName) return "";
  const std::string nested = std::string(".").append(name);
  const std::size_t limit = name.size() < 3 ? 1 : std::max<std::size_t>(2, name.size() / 3);

  std::size_t best = 2 * limit + 1;
  std::vector<std::string_view> nearest;
  for (const std::string& candidate : candidates) {
    if (candidate.empty() || candidate.size() > kLongestName) continue;
    // The first letter is a part's kind, so it breaks ties.
    const std::size_t score =
        candidate.ends_with(nested)
            ? 2
            : 2 * EditDistance(name, candidate) + (candidate.front() != name.front() ? 1 : 0);
    if (score < best) {
      best = score;
      nearest.clear();
    }
    if (score == best && nearest.size() < kMostSuggestions) nearest.push_back(candidate);
  }

  std::string advice;
  for (std::size_t i = 0; i < nearest.size(); ++i) {
    if (i == 0) {
      advice = "; did you mean ";
    } else {
      advice += i + 1 == nearest.size() ? " or " : ", ";
    }
    advice += nearest[i];
  }
  return advice.empty() ? advice : advice + "?";
}

}  // namespace ngfault::glue
