#include "ngspice-glue/cards/card_store.h"

#include <gtest/gtest.h>

namespace ngfault::glue {
namespace {

// Two cards of one reading, the second from an included file.
void ReadDeck(CardStore& store, const std::string& deck) {
  store.BeginReading();
  store.Add({{}, deck});
  store.Add({{}, "included by " + deck});
}

TEST(CardStore, KeepsAWholeReadingUntilItsLastClaimEnds) {
  CardStore store;
  ReadDeck(store, "a");
  ReadDeck(store, "b");
  CardStore::Claim first = store.ClaimReadingOf(3);
  CardStore::Claim second = store.ClaimReadingOf(3);
  first.reset();
  EXPECT_EQ(store.Find(2)->file, "b");
  EXPECT_EQ(store.Latest()->file, "b");
  second.reset();
  EXPECT_EQ(store.Find(2), nullptr);
  EXPECT_EQ(store.ClaimReadingOf(3), nullptr);
  EXPECT_EQ(store.Latest()->file, "a");  // Its circuit may yet claim it.
  EXPECT_EQ(store.Find(1)->file, "included by a");
}

TEST(CardStore, NeverGivesAnIdTwice) {
  CardStore store;
  ReadDeck(store, "a");
  static_cast<void>(store.ClaimReadingOf(0));
  EXPECT_EQ(store.Latest(), nullptr);
  ReadDeck(store, "b");
  EXPECT_EQ(store.Find(0), nullptr);
  EXPECT_EQ(store.Find(2)->file, "b");
  EXPECT_EQ(store.Find(4), nullptr);
}

}  // namespace
}  // namespace ngfault::glue
