#include "ngspice-glue/cards/card_filter.h"

#include <gtest/gtest.h>

#include <random>

namespace ngfault::glue {
namespace {

using Pieces = std::vector<std::string>;

FilteredFile Filter(std::string_view text, IdRange earlier = {}) {
  return FilterCards(text, {{{"tol", false}, {"worstcase", true}}, 2, 10, earlier});
}

// Text made of the fragments that the filter reacts to, in any order.
std::string RandomText(std::mt19937& random, const std::vector<std::string_view>& fragments) {
  std::string text;
  for (unsigned count = random() % 40; count > 0; --count) {
    text += fragments[random() % fragments.size()];
  }
  return text;
}

const std::vector<std::string_view> kForeignFragments = {
    "\n", "\n",       "\n",    "\r\n",  " ",      "\t",   "+",    "*",
    "*#", ";",        "$",     "{",     "}",      "'",    "\"",   "@",
    "R1", ".control", ".endc", ".endl", ".inc a", "\\\\", "\xff", {"\0", 1}};

TEST(CardFilter, PassesOtherTextByteForByte) {
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    const std::string text = RandomText(random, kForeignFragments);
    ASSERT_EQ(Filter(text).text, text);
  }
  const std::string_view near_misses = ".tolerance 1\ntol a 0 b 0 Z0=50\n* .tol r1 1%\n";
  EXPECT_EQ(Filter(near_misses).text, near_misses);
}

TEST(CardFilter, GivesEveryCardACarrierWhateverTheText) {
  std::vector<std::string_view> fragments = kForeignFragments;
  fragments.insert(fragments.end(), {"\n.tol ", "\n.worstcase ", "\ntol "});
  std::mt19937 random(2);
  for (int i = 0; i < 5000; ++i) {
    const FilteredFile file = Filter(RandomText(random, fragments));
    for (std::size_t k = 0; k < file.cards.size(); ++k) {
      const std::string carrier = std::string(kCarrier) + std::to_string(10 + k);
      ASSERT_EQ(file.text.substr(file.cards[k].offset, carrier.size()), carrier);
    }
  }
}

TEST(CardFilter, JoinsLinesAndKeepsTheirCount) {
  const FilteredFile file = Filter("r1 a b 1\n.TOL R* ; why\n* note\n+ {a+{b}}% $ c\nr2 a b 1");
  EXPECT_EQ(file.text,
            "r1 a b 1\n.unprot ngfault 10 {a+{b}}\n*\n*\nr2 a b 1\n"
            ".control\nngfault_cards 10 11\n.endc\n");
  ASSERT_EQ(file.cards.size(), 1);
  EXPECT_EQ(file.cards[0].pieces, (Pieces{"R* ", "%"}));
  EXPECT_EQ(file.cards[0].line, 3);
}

TEST(CardFilter, JoinsAtADoubleBackslash) {
  EXPECT_EQ(Filter(".tol r1 \\\\\n1% // why\n").cards.at(0).pieces, Pieces{"r1 1%"});
}

TEST(CardFilter, MovesAScriptThatGainsALineToTheEnd) {
  EXPECT_EQ(Filter(".worstcase\n.control\nop\n.endc\nr1 a b 1\n").text,
            ".unprot ngfault 10\n*\n*\n*\nr1 a b 1\n.control\nngfault_cards 10 11\nop\n.endc\n");
}

TEST(CardFilter, MakesUpForALineWhereTheScriptMustStay) {
  EXPECT_EQ(Filter(".worstcase\n.control\nop\n.endc\n* why\n.inc a\n").text,
            ".unprot ngfault 10\n.control\nngfault_cards 10 11\nop\n.endc\n.inc a\n");
}

TEST(CardFilter, TriggersTheIncludingFilesCardsBeforeAScript) {
  EXPECT_EQ(Filter(".control\nop\n.endc\n", {3, 5}).text,
            "*\n*\n*\n.control\nngfault_cards 3 5\nop\n.endc\n");
}

TEST(CardFilter, HidesCaseAndCommasOfCommandsReversibly) {
  const std::string text = ".control\ntol R1,r2 $Name {a,b} 1%\n.endc\n";
  const std::string filtered = Filter(text).text;
  EXPECT_EQ(filtered, ".control\ntol ^^521^^2cr2 $Name {a,b} 1%\n.endc\n");
  EXPECT_EQ(RestoreArguments(filtered), text);
}

}  // namespace
}  // namespace ngfault::glue
