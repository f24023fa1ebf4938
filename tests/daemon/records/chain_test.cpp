// What `verify` must find, and what must never alarm it.

#include <fmt/core.h>

#include <random>

#include "daemon/values/hexadecimal.hpp"
#include "tests/support/full_disk.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> column_of(Database& database, const std::string& sql) {
  std::vector<std::string> texts;
  for (auto rows = database.query(sql); rows.next_row();) texts.push_back(rows.take<std::string>());
  return texts;
}

struct Chain : testing::Test {
  test::WholeCabinet& boot(const std::string& name = "Lab") {
    return cabinet.emplace(file, std::vector<std::string>{"sensor: {model: as7331}", "name: " + name});
  }
  void run_a_cycle(Duration stop_after = 1min) {
    cabinet->start({.duration = 3s, .label = "tray"});
    cabinet->after(stop_after).send(cycle::Stop{});
    cabinet->after(5s);
  }
  // Whole and stopped cycles, events, two settings, two hours of the lamp, and a cycle that a power cut has left open.
  void fill() {
    boot("Old");
    run_a_cycle();
    run_a_cycle(2s);
    cabinet->keeper.replace_lamp(5h);
    boot();
    run_a_cycle(1s);
    run_a_cycle();
    cabinet->start(1min);
    cabinet->after(12s);
    cabinet.reset();
  }
  void copy(const std::string& from, const std::string& to) {
    fs::copy_file(from, to, fs::copy_options::overwrite_existing);
  }
  [[nodiscard]] proof::Checkpoint checkpoint() const { return proof::checkpoint_in(seal_of_file(file)); }
  std::string first_flaw_after(const std::string& sql) {
    copy(file, other);
    Database{other}.script(sql);
    const auto result = verify_file(other, {});
    EXPECT_EQ(result.ok, result.flaws.empty());
    return result.ok ? "" : result.flaws.front().message;
  }
  std::vector<std::string> breaks() {
    std::vector<std::string> kinds;
    for (const auto& event : verify_file(file, {}).breaks) kinds.push_back(event.kind);
    return kinds;
  }

  test::Scratch scratch;
  std::string file = scratch.path("records.db");
  std::string other = scratch.path("other.db");
  std::optional<test::WholeCabinet> cabinet;
};

// The tables and their columns are read from the file, so one that is added is tried too.
struct Tampering {
  Tampering(Database& records, const std::string& name)
      : database{records},
        table{name},
        columns{column_of(database, "SELECT name FROM pragma_table_info('" + name + "')")},
        keys{column_of(database, "SELECT name FROM pragma_table_info('" + name + "') WHERE pk > 0")} {
    std::string condition = "'1'";
    for (const auto& key : keys) condition += fmt::format(" || ' AND {0} = ' || quote({0})", key);
    rows = column_of(database, fmt::format("SELECT {} FROM {}", condition, table));
  }

  [[nodiscard]] std::string edit(const std::string& row, const std::string& column, int how) const {
    const std::array values{
        "CASE typeof({0}) WHEN 'null' THEN 1 WHEN 'integer' THEN {0} + 1000003 WHEN 'real' THEN {0} * (1 + 1e-15) + "
        "1e-300 ELSE {0} || 'x' END",
        "CASE WHEN {0} IS NULL THEN '' END",
        "CASE WHEN typeof({0}) = 'blob' THEN 'x' ELSE CAST(coalesce({0}, 0) AS BLOB) END"};
    return fmt::format("UPDATE {} SET {} = {} WHERE {}", table, column,
                       fmt::format(fmt::runtime(values.at(static_cast<std::size_t>(how))), column), row);
  }
  [[nodiscard]] std::string insertion(const std::string& row, int shift) const {
    std::string values;
    for (const auto& column : columns)
      values += fmt::format(", {}{}", column,
                            column == keys[0] ? fmt::format(" + {}", shift)
                            : column == "key" ? " || 'x'"
                                              : "");
    return fmt::format("INSERT INTO {0} SELECT {1} FROM {0} WHERE {2}", table, values.substr(2), row);
  }
  // Two rows trade their places in the table's order.
  [[nodiscard]] std::string swap(const std::string& first, const std::string& second) const {
    const auto& key = keys.back();
    const auto value = [&](const std::string& row) {
      return *database.value(fmt::format("SELECT quote({}) FROM {} WHERE {}", key, table, row));
    };
    return fmt::format(
        "UPDATE {0} SET {1} = -77 WHERE {2}; UPDATE {0} SET {1} = {4} WHERE {3}; UPDATE {0} SET {1} = {5} WHERE {1} = "
        "-77",
        table, key, first, second, value(first), value(second));
  }

  [[nodiscard]] std::vector<std::string> all(std::mt19937& random) const {
    std::vector<std::string> changes{"DELETE FROM " + table};
    const auto any_row = [&] { return rows[random() % rows.size()]; };
    for (const auto& column : columns) {
      for (int how = 0; how < 3; ++how) changes.push_back(edit(any_row(), column, how));
    }
    for (const auto& row : rows) {
      changes.insert(changes.end(), {fmt::format("DELETE FROM {} WHERE {}", table, row),
                                     edit(row, columns[random() % columns.size()], 0),
                                     insertion(row, random() % 2 == 0 ? 1000 : -1000), swap(row, any_row())});
    }
    return changes;
  }

  Database& database;
  std::string table;
  std::vector<std::string> columns;
  std::vector<std::string> keys;
  std::vector<std::string> rows;  // a condition for each
};

std::string content_of(const std::string& file) {
  Database database{file};
  std::string bytes;
  for (const auto& table : column_of(database, "SELECT name FROM sqlite_schema WHERE type = 'table'"))
    database.query("SELECT * FROM " + table).pour_rows([&](std::string_view more) { bytes += more; });
  return bytes;
}

TEST_F(Chain, EveryEditRemovalInsertionAndReorderingInEveryTableIsFound) {
  fill();
  ASSERT_EQ(first_flaw_after(""), "");
  const auto sound = content_of(file);
  Database database{file};
  const auto tables = column_of(database, "SELECT name FROM sqlite_schema WHERE type = 'table'");
  EXPECT_THAT(tables, SizeIs(7));
  for (int seed = 0; seed < amount("STERILD_SEEDS", 1); ++seed) {
    std::mt19937 random{static_cast<unsigned>(seed)};
    for (const auto& table : tables) {
      int tried = 0;
      for (const auto& sql : Tampering{database, table}.all(random)) {
        copy(file, other);
        // SQLite itself refuses some, such as a null where none may be.
        if (error_of([&] { Database{other}.script("PRAGMA synchronous = OFF; BEGIN; " + sql + "; COMMIT"); }) !=
                "no error" ||
            content_of(other) == sound)
          continue;
        EXPECT_FALSE(verify_file(other, {}).ok) << sql;
        ++tried;
      }
      EXPECT_GE(tried, 8) << table;
    }
  }
}

TEST_F(Chain, TheFirstRecordThatWasTamperedWithIsNamed) {
  fill();
  EXPECT_EQ(first_flaw_after("UPDATE cycles SET outcome = 'completed' WHERE id IN (2, 3)"), "cycle 2 was changed");
  EXPECT_EQ(first_flaw_after("DELETE FROM cycles WHERE id = 3; DELETE FROM samples WHERE cycle = 3"),
            "cycle 3 was removed");
  EXPECT_EQ(first_flaw_after("DELETE FROM samples WHERE cycle = 4 AND exposed_ms > 1500"), "cycle 4 was changed");
  EXPECT_EQ(first_flaw_after("UPDATE events SET user = 'Bo' WHERE id = 1"), "event 1 was changed");
  EXPECT_EQ(first_flaw_after("UPDATE settings_history SET json = replace(json, '10m', '5m')"),
            "settings 1 was changed");
  EXPECT_THAT(first_flaw_after("INSERT INTO events (id, key, at, kind) VALUES (9, 'x', 0, 'selftest')"),
              StartsWith("event 9 was inserted"));
  EXPECT_THAT(first_flaw_after("DELETE FROM cycles WHERE id = 4; DELETE FROM sealed_chain WHERE record = 'cycle' AND "
                               "id = 4; DELETE FROM samples WHERE cycle = 4"),
              StartsWith("the end is missing"));
  EXPECT_THAT(first_flaw_after("DROP TABLE samples"), HasSubstr("damaged"));
  EXPECT_EQ(first_flaw_after("CREATE TABLE own (a); CREATE INDEX mine ON cycles (label); VACUUM"), "");
}

TEST_F(Chain, HashesThatAreWorkedOutAgainWithoutTheKeyAreFoundEvenAfterTheDaemonHasWrittenMore) {
  fill();
  {
    Database database{file};
    database.script("UPDATE cycles SET outcome = 'completed' WHERE id = 2");
    std::string hash;
    for (std::int64_t number = 1; number <= checkpoint().entries; ++number) {
      Entry entry{number, *database.value("SELECT record FROM sealed_chain WHERE entry = ?", number),
                  *database.value<std::int64_t>("SELECT id FROM sealed_chain WHERE entry = ?", number)};
      entry.digest = *Digests{database}.of(json::read<Sealed>(json::Value{entry.record}), entry.id);
      hash = entry.hash_after(hash);
      database.change("UPDATE sealed_chain SET digest = ?, hash = ? WHERE entry = ?", Blob{entry.digest}, Blob{hash},
                      number);
    }
  }
  EXPECT_THAT(first_flaw_after(""), HasSubstr("the chain was rewritten"));
  boot();
  run_a_cycle();
  EXPECT_NE(cabinet->flaws(), "");
}

TEST_F(Chain, TheDaemonNeverSignsOverWhatAnotherProgramHasChanged) {
  fill();
  for (const auto* name : {".ids", ".safety", ""}) copy(file + name, other + name);
  for (const std::string sql :
       {"UPDATE cycles SET exposed_ms = 60000 WHERE id = 5", "UPDATE cycles SET outcome = 'completed' WHERE id = 5",
        "UPDATE cycles SET outcome = NULL WHERE id = 2", "UPDATE state SET value = 9 WHERE name = 'completed'",
        "DELETE FROM state WHERE name = 'seal'", "DELETE FROM sealed_chain; DELETE FROM state WHERE name = 'seal'",
        "UPDATE state SET value = 'none' WHERE name = 'seal'", "DELETE FROM lamp_peaks",
        "DELETE FROM sealed_chain; DELETE FROM settings_history; UPDATE state SET value = 'none' WHERE name = 'seal'",
        "DELETE FROM cycles WHERE id >= 4",
        "CREATE TRIGGER t AFTER UPDATE ON cycles BEGIN UPDATE cycles SET label = 'x' WHERE id = new.id; END"}) {
    cabinet.reset();
    for (const auto* name : {".safety", ""}) copy(other + name, file + name);
    fs::remove(file + ".ids");
    Database{file}.script(sql);
    boot();
    run_a_cycle();
    EXPECT_EQ(cabinet->outcome(), cycle::Outcome::completed) << sql;
    EXPECT_NE(boot().flaws(), "") << sql;
  }
}

TEST_F(Chain, ACycleThatWasOpenedAgainIsNamedAndOneThatCannotBeReadToo) {
  fill();
  Database{file}.script(
      "UPDATE cycles SET outcome = NULL WHERE id = 2; UPDATE cycles SET started_at = 'noon' WHERE id = 3");
  EXPECT_THAT(boot().flaws(), StartsWith("cycle 2 was changed\ncycle 3 was changed"));
  EXPECT_THAT(cabinet->ask([](Database& database) { return cycles_page(database, {}); }).dump(),
              HasSubstr("in number 3, started_at"));
}

TEST_F(Chain, AChangeWhileTheDaemonRunsIsFoundAndStaysOnRecord) {
  boot();
  run_a_cycle();
  Database{file}.script("UPDATE state SET value = 9 WHERE name = 'completed'");
  EXPECT_EQ(cabinet->flaws(), "the table state was changed\n");
  run_a_cycle();
  EXPECT_EQ(cabinet->flaws(), "event 1 records that the table state was changed by another program\n");
}

TEST_F(Chain, ACycleThatIsRevisedAfterItsEndIsSealedAgain) {
  boot().start(1min);
  cabinet->after(3s).simulator.lamp().set(SimulatedLamp::Condition::stuck);
  cabinet->send(cycle::Stop{});
  EXPECT_EQ(cabinet->after(1min).status().fault->fault, cycle::Fault::stuck);
  EXPECT_EQ(cabinet->events()[0]["cycle"], 1);
  EXPECT_EQ(cabinet->flaws(), "");
}

TEST_F(Chain, AnOlderCopyIsAnEntryAndOnlyACheckpointShowsWhatItLacks) {
  boot();
  run_a_cycle();
  copy(file, other);
  const auto earlier = checkpoint();
  run_a_cycle();
  const auto later = checkpoint();
  cabinet.reset();
  copy(other, file);
  EXPECT_EQ(boot().flaws(earlier), "");
  EXPECT_THAT(cabinet->events()[0]["detail"].get<std::string>(),
              AllOf(HasSubstr("not a backup"), HasSubstr("had reached entry 3")));
  EXPECT_THAT(cabinet->flaws(later), HasSubstr("they differ"));
  boot();
  EXPECT_THAT(breaks(), ElementsAre("records_restored"));
}

TEST_F(Chain, ALostKeyAndADamagedFileAreEntriesAndBarNoCycle) {
  boot();
  run_a_cycle();
  const auto first = checkpoint();
  EXPECT_EQ(fs::status(file + ".key").permissions(), fs::perms::owner_read | fs::perms::owner_write);
  for (const auto& content : std::vector<std::string>{"", "own 00ff", "another " + std::string(64, '1')}) {
    cabinet.reset();
    content.empty() ? void(fs::remove(file + ".key")) : void(scratch.write("records.db.key", content));
    boot();
    run_a_cycle();
    EXPECT_EQ(cabinet->outcome(), cycle::Outcome::completed);
    EXPECT_EQ(cabinet->flaws(first), "");
  }
  boot();
  EXPECT_THAT(breaks(), ElementsAre("key_changed", "key_changed", "key_changed"));

  scratch.write("records.db", std::string(5000, 'x'));
  run_a_cycle();
  EXPECT_EQ(cabinet->flaws(), "");
  EXPECT_EQ(cabinet->cycles()[0]["settings"], 1);
  EXPECT_THAT(breaks(), ElementsAre("records_lost"));
}

TEST_F(Chain, AFullDiskRaisesNoAlarmAndTheKeyIsSavedAfterIt) {
  boot();
  cabinet.reset();
  fs::remove(file + ".key");
  {
    const test::FullDisk full;
    boot();
    run_a_cycle();
  }
  cabinet->after(10s);
  EXPECT_EQ(cabinet->flaws(), "");
  EXPECT_EQ(boot().flaws(), "");
  EXPECT_THAT(breaks(), ElementsAre("key_changed"));
}

TEST_F(Chain, ADumpKeepsItWhole) {
  fill();
  const auto sql = scratch.write("dump.sql", test::run({"sqlite3", "-readonly", file, ".dump"}).out);
  ASSERT_EQ(test::run({"sqlite3", other, ".read " + sql}).code, 0);
  EXPECT_TRUE(verify_file(other, checkpoint()).ok);
}

TEST_F(Chain, OlderRecordsAreSealedAFewAtATimeAndNoCycleWaitsForThem) {
  copy(STERILD_SOURCE_DIR "/tests/fixtures/records-4.db", file);
  EXPECT_THAT(verify_file(file, {}).flaws.at(0).message, HasSubstr("no signature"));
  Database{file}.script(R"(
    WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 2 FROM n WHERE i < 2000)
    INSERT INTO cycles (id, key, started_at, clock_synchronised, started_by, outcome, exposed_ms, pauses, lightings, relay_ms)
    SELECT i, i, i, 1, 'button', 'completed', 1, 0, 1, 1 FROM n)");
  Store store{{.records = file, .key = file + ".key"}, "own", false};
  const auto save = [](const char* key) -> Store::Change {
    return [key](const Transaction& transaction) { save_event(transaction, {key, {.kind = "note"}}); };
  };
  ASSERT_EQ(store.write({save("a")}, {}), std::nullopt);
  ASSERT_TRUE(store.seal_older({}));
  const auto partly = verify_file(file, {});
  EXPECT_TRUE(partly.ok);
  EXPECT_GT(partly.unsealed, 500);
  store.set_write_is_waiting(true);
  ASSERT_TRUE(store.seal_older({}));
  EXPECT_EQ(verify_file(file, {}).unsealed, partly.unsealed - 1);
  ASSERT_EQ(store.write({save("b")}, {}), std::nullopt);

  copy(STERILD_SOURCE_DIR "/tests/fixtures/safety-1-dose.json", file + ".safety");
  boot();
  const auto whole = verify_file(file, {});
  EXPECT_TRUE(whole.ok);
  EXPECT_EQ(whole.unsealed, 0);
  EXPECT_EQ(whole.sealed_late, whole.cycles + whole.events - 2) << "all but the two new events";
}

TEST_F(Chain, AVerificationThatWritesInterruptRaisesNoAlarm) {
  boot();
  for (int event = 0; event < 2500; ++event) cabinet->recorder.save_event("note", "text");
  cabinet->after(1s);
  Database database{file, Database::Access::read};
  Verifier verifier;
  int interruptions = 0;
  for (int questions = 0; !verifier.result().done;) {
    try {
      database.interruptibly([&] { verifier.step(database); }, [&] { return ++questions % 40 == 0; });
    } catch (const GaveWay& /*as_asked*/) {
      if (++interruptions < 4) run_a_cycle(1s);
    }
  }
  EXPECT_GT(interruptions, 3);
  EXPECT_THAT(verifier.result().flaws, IsEmpty());
  EXPECT_EQ(verifier.result().cycles, 3);
}

// The form is fixed for all releases. These values were worked out with Python's hashlib.
TEST(ChainForm, IsAsTheManualDescribesIt) {
  Database database{{}};
  database.script(R"(
    CREATE TABLE cycles (id, label, dose, guard); CREATE TABLE events (id); CREATE TABLE settings_history (id);
    CREATE TABLE samples (cycle, exposed_ms, irradiance_mw_cm2);
    INSERT INTO cycles VALUES (7, 'Tray', 1.5, NULL); INSERT INTO samples VALUES (7, 1000, 0.25))");
  const Entry entry{1, "cycle", 7, *Digests{database}.of(Sealed::cycle, 7)};
  EXPECT_EQ(to_hexadecimal(entry.digest), "831df17789f0e5cbc25e07b8d14823933529a12a4ec69a565d9491d5372c84b4");
  EXPECT_EQ(to_hexadecimal(entry.hash_after("")), "adc3a46d0b5c8c39489327d30260d419012072e655dc64ca06dd3f8d21d9ddb2");
}

TEST(Checkpoints, SurvivePaperAndNoAlteration) {
  proof::Checkpoint checkpoint{"own", 12, WallTime{1h}, std::string(32, 'h')};
  checkpoint.sign(proof::SigningKey{proof::SigningKey::new_seed()});
  const auto text = checkpoint.text();
  EXPECT_EQ(proof::checkpoint_in("Checkpoint\r\n" + text.substr(0, 80) + "\r\n  " + text.substr(80) + "\r\nchecked by"),
            checkpoint);
  for (std::size_t place = 0; place < text.size(); ++place) {
    auto altered = text;
    altered[place] = altered[place] == '1' ? '2' : '1';
    EXPECT_NE(error_of([&] { static_cast<void>(proof::checkpoint_in(altered)); }), "no error") << place;
    EXPECT_NE(error_of([&] { static_cast<void>(proof::checkpoint_in(text.substr(0, place))); }), "no error") << place;
  }
}

}  // namespace
}  // namespace sterild::records
