#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

constexpr const char* many_events = R"(
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)
    INSERT INTO events (key, at, kind, detail) SELECT i, i, 'fault', hex(zeroblob(500)) FROM n)";

struct Backups : testing::Test {
  // Adds the next piece to `bytes`, and returns whether there are more.
  bool take_a_piece(test::WholeCabinet& cabinet) {
    bool is_last = true;
    const auto on_piece = [&](std::int64_t given, const Backup::Piece& piece) {
      number = given;
      bytes += piece.bytes;
      is_last = piece.is_last;
    };
    cabinet.recorder.back_up(number, {"own", "a backup"}, on_piece,
                             [&](const Refused& refused) { refusal = refused.what(); });
    cabinet.after(0s);
    return !is_last;
  }

  // As `sqlite3 OLD .dump | sqlite3 NEW` does.
  [[nodiscard]] std::string through_a_dump(const std::string& old_file, const std::string& name) const {
    const auto sql = scratch.write("dump.sql", test::run({"sqlite3", "-readonly", old_file, ".dump"}).out);
    EXPECT_EQ(test::run({"sqlite3", scratch.path(name), ".read " + sql}).code, 0);
    return scratch.path(name);
  }

  test::Scratch scratch;
  std::string file = scratch.path("records.db");
  std::optional<std::int64_t> number;
  std::string bytes;
  std::string refusal;
};

TEST_F(Backups, OneOfManyStepsIsConsistentThoughCyclesAreWrittenBetweenThem) {
  test::WholeCabinet cabinet{file};
  Database{file}.script(many_events);
  int cycles = 0;
  while (take_a_piece(cabinet) && bytes.empty()) {
    cabinet.start(1s);
    cabinet.after(5s);
    ++cycles;
  }
  while (take_a_piece(cabinet)) {
  }
  ASSERT_EQ(refusal, "");
  Database copy{scratch.write("copy.db", bytes)};
  EXPECT_EQ(copy.value("PRAGMA integrity_check"), "ok");
  const auto copied = count_outcomes(copy)["completed"];
  EXPECT_TRUE(copied > 3 && copied < cycles) << "it has those that came while it was made, and none of those after";
  EXPECT_EQ(copy.value<std::int64_t>("SELECT count(*) FROM cycles"), copied);
}

TEST_F(Backups, NoneIsMadeOfDamagedRecords) {
  std::optional<test::WholeCabinet> cabinet{file};
  Database{file}.script(many_events);
  auto content = test::read_file(file);
  scratch.write("records.db", content.replace(content.size() / 8192 * 4096, 12288, 12288, 'x'));
  cabinet.emplace(file);
  while (take_a_piece(*cabinet)) {
  }
  EXPECT_THAT(refusal, HasSubstr("they are damaged"));
  EXPECT_EQ(bytes, "");
}

TEST_F(Backups, TheIdOfACycleThatAPowerCutEndedIsNotGivenAgainAfterARestore) {
  std::optional<test::WholeCabinet> cabinet{file};
  const auto before = test::read_file(file);
  cabinet->start(1min);
  EXPECT_EQ(cabinet->after(5s).status().cycle->record_id, 1);
  cabinet.reset();
  scratch.write("records.db", before);
  cabinet.emplace(file).start(1s);
  EXPECT_EQ(cabinet->after(5s).status().cycle->record_id, 2);
}

TEST_F(Backups, APlainCopyFromAnotherCardDoesNotPassItsLampOffAsNew) {
  {
    test::WholeCabinet old_card{scratch.path("old.db")};
    old_card.keeper.replace_lamp(500h);
    old_card.start(1s);
    old_card.after(5s);
  }
  std::optional<test::WholeCabinet> new_card{file};
  new_card.reset();
  scratch.write("records.db", test::read_file(scratch.path("old.db")));
  EXPECT_EQ(new_card.emplace(file).start(1s), "faulted");
  EXPECT_THAT(new_card->safety_file.why_lost().value_or(""), HasSubstr("500.0 lamp hours"));
  EXPECT_TRUE(new_card->keeper.usage().lamp_age_is_unknown);
}

TEST_F(Backups, OneThatItsClientHasLeftIsGivenUp) {
  test::WholeCabinet cabinet{file};
  EXPECT_TRUE(take_a_piece(cabinet));
  cabinet.after(61s);
  EXPECT_FALSE(take_a_piece(cabinet));
  EXPECT_THAT(refusal, HasSubstr("given up"));
}

TEST_F(Backups, EachReleasedSchemaOpensWholeAfterADump) {
  for (const std::string name : {"records-1.db", "records-2.db", "records-3.db", "records-4.db"}) {
    const auto fixture = STERILD_SOURCE_DIR "/tests/fixtures/" + name;
    std::filesystem::copy_file(fixture, scratch.path(name));
    test::WholeCabinet original{scratch.path(name)};
    test::WholeCabinet dumped{through_a_dump(fixture, "dumped-" + name)};
    EXPECT_FALSE(dumped.cycles().empty());
    EXPECT_EQ(dumped.cycles(), original.cycles()) << name;
    EXPECT_EQ(dumped.events(), original.events()) << name;
    EXPECT_EQ(dumped.safety_file.found(), original.safety_file.found()) << name;
    EXPECT_EQ(Database{dumped.files.records}.value<std::int64_t>("PRAGMA user_version"), 5);
  }
}

TEST_F(Backups, ALaterReleasesDumpIsLeftUntouched) {
  static_cast<void>(test::WholeCabinet{file});
  const auto later = through_a_dump(file, "later.db");
  Database{later}.script("ALTER TABLE cycles ADD COLUMN novelty TEXT");
  const auto content = test::read_file(later);
  test::WholeCabinet cabinet{later};
  EXPECT_THAT(cabinet.ask([](Database& database) { return cycles_page(database, {}); }).dump(),
              HasSubstr("later release"));
  EXPECT_EQ(test::read_file(later), content);
}

}  // namespace
}  // namespace sterild::records
