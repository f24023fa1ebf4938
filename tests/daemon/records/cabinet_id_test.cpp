#include "daemon/records/cabinet_id.hpp"

#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::records {
namespace {

struct TheCabinetsId : testing::Test {
  test::Scratch scratch;
  std::string file = scratch.path("id");
};

TEST_F(TheCabinetsId, IsMadeOnceAndDiffersFromAnotherCabinets) {
  const auto first = load_cabinet_id(file);
  EXPECT_THAT(first.id, testing::MatchesRegex("[0-9a-f]{16}"));
  EXPECT_EQ(first.problem, std::nullopt);
  EXPECT_EQ(load_cabinet_id(file).id, first.id);
  EXPECT_NE(load_cabinet_id(scratch.path("other")).id, first.id);
}

TEST_F(TheCabinetsId, IsReadAsItWasReleasedAndAsAnEditorSavesIt) {
  for (const auto* text : {"0123456789abcdef\n", "0123456789ABCDEF\t", "\xEF\xBB\xBF 0123456789abcdef \r\n"})
    EXPECT_EQ(load_cabinet_id(scratch.write("id", text)).id, "0123456789abcdef");
}

TEST_F(TheCabinetsId, IsKeptAsideAndMadeAnewIfItIsDamaged) {
  for (const auto& junk : {std::string{"a/b+#"}, std::string(5000, 'x')}) {
    const auto made = load_cabinet_id(scratch.write("id", junk));
    EXPECT_THAT(made.problem.value_or(""), HasSubstr("is kept as " + file + "."));
    EXPECT_EQ(load_cabinet_id(file).id, made.id);
  }
}

TEST_F(TheCabinetsId, SaysWhenItCannotLast) {
  EXPECT_THAT(load_cabinet_id(scratch.path("none/id")).problem.value_or(""), HasSubstr("lasts only until"));
}

}  // namespace
}  // namespace sterild::records
