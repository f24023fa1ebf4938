#include "daemon/records/store_queue.hpp"

#include <atomic>

#include "daemon/loop/asio_loop.hpp"
#include "daemon/records/queries.hpp"
#include "tests/support/testing.hpp"

// Label: threads

namespace sterild::records {
namespace {

// The query would never end by itself, unless it finds the event when it begins.
TEST(Queue, AQueryThatIsRunningGivesWayToAWriteAndIsAnsweredAfterIt) {
  AsioLoop loop;
  std::atomic<bool> has_begun = false;
  std::vector<std::string> done;
  StoreQueue queue{std::make_shared<Store>(StateFiles{}, "own", false), loop, {[](const auto& /*problem*/) {}, {}}};
  const auto count_until_there_is_an_event = [&](Database& database) {
    has_begun = true;
    has_begun.notify_one();
    database.script(R"(
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE NOT EXISTS (SELECT * FROM events))
      SELECT count(*) FROM n)");
  };
  queue.ask([&](Store& store) { store.read(count_until_there_is_an_event); },
            [&] { done.emplace_back("query"), loop.stop(); }, {});
  has_begun.wait(false);
  queue.write(
      [](const Transaction& transaction) {
        save_event(transaction, {"key", {.kind = "ack"}});
      },
      [](Database& /*database*/) { return Task{}; },
      [&](bool saved) { done.emplace_back(saved ? "write" : "failure"); });
  loop.run();
  EXPECT_THAT(done, ElementsAre("write", "query"));
}

}  // namespace
}  // namespace sterild::records
