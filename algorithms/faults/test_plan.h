// The tests of a campaign, as a table of outputs by points.
//
// While a campaign runs, the operating point is the first point, if it is measured, and the
// `frequency` of a Test or a ByTest counts points. Finish gives results their public form.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "algorithms/faults/campaign.h"
#include "algorithms/linear/sparse_matrix.h"

namespace ngfault {

// Some faults of a campaign, and who is to hear as soon as each has its result.
struct FaultQueue {
  std::span<const std::size_t> faults;
  std::function<void(std::size_t)> finished;  // May be empty.
};

[[nodiscard]] std::vector<FrequencyPoint> PointsOf(const Circuit& circuit, bool measures_dc);

class TestPlan {
 public:
  // `campaign` must outlive this.
  TestPlan(const Circuit& circuit, const Campaign& campaign);

  [[nodiscard]] const std::vector<FrequencyPoint>& points() const { return points_; }
  [[nodiscard]] std::size_t outputs() const { return campaign_->outputs.size(); }

  // By point, then output.
  [[nodiscard]] std::vector<Test> Tests() const;

  template <class T>
  [[nodiscard]] ByTest<T> Table() const {
    return ByTest<T>(outputs(), std::vector<T>(points_.size()));
  }

  // A test's limit if it has one, else the good band.
  [[nodiscard]] Window PassWindow(Test test, const Band& good) const;
  [[nodiscard]] ByTest<Window> PassWindows(const GoodResult& good) const;

  void Finish(GoodResult& good) const;
  void Finish(FaultResult& fault) const;

 private:
  const Campaign* campaign_;
  std::vector<FrequencyPoint> points_;
  ByTest<const Window*> limits_;
};

}  // namespace ngfault
