#pragma once

#include <deque>

#include "daemon/loop/disk_worker.hpp"
#include "daemon/protocol/refused.hpp"
#include "daemon/records/store.hpp"

namespace sterild::records {

// Gives the store its work, one job at a time, on a worker. Writes go first, all that are waiting together. A query
// that is running gives way to a write, and begins again later.
class StoreQueue {
 public:
  using Done = std::function<void(bool saved)>;
  using OnRefusal = std::function<void(const Refused&)>;
  // Reads the database on the worker, and returns what is to be done with the result on the loop.
  using Survey = std::function<Task(Database&)>;

  struct Listener {
    OnProblem on_written;  // also when the disk does not answer
    std::function<void(const std::string&)> on_loss;
  };

  StoreQueue(std::shared_ptr<Store> store, EventLoop& loop, Listener listener);
  StoreQueue(const StoreQueue&) = delete;
  StoreQueue& operator=(const StoreQueue&) = delete;
  ~StoreQueue();

  // An empty `change` only tries again what could not be written. Of the surveys, only the latest is made.
  void write(Store::Change change, Survey survey, Done done);
  // Runs `query` after all that has been given to write(), and then calls one of the other two.
  void ask(std::function<void(Store&)> query, Task on_done, OnRefusal on_refusal);

  [[nodiscard]] Stamp now() const { return {clock_.wall(), clock_.is_synchronised()}; }
  [[nodiscard]] bool has_writes_waiting() const { return writes_.has_value(); }
  [[nodiscard]] bool is_stalled() const { return worker_.is_stalled(); }

 private:
  static constexpr std::size_t most_queries = 160;

  struct Writes {
    std::vector<Store::Change> changes;
    Survey survey;
    std::vector<Done> waiters;
  };
  struct Query {
    std::function<void(Store&)> work;
    Task on_done;
    OnRefusal on_refusal;
  };

  void run_next();
  void run(Writes writes);
  void run_first_query();

  std::shared_ptr<Store> store_;
  const hal::Clock& clock_;
  Listener listener_;
  std::optional<Writes> writes_;
  std::deque<Query> queries_;  // the first may be running
  bool is_working_ = false;
  DiskWorker worker_;
};

}  // namespace sterild::records
