#include "daemon/records/store_queue.hpp"

#include <fmt/core.h>

namespace sterild::records {
namespace {

constexpr const char* no_answer = "the disk does not answer";

Refused unreadable(std::string_view why) {
  return {refusals::records_unavailable, fmt::format("the records can't be read: {}", why)};
}

}  // namespace

StoreQueue::StoreQueue(std::shared_ptr<Store> store, EventLoop& loop, Listener listener)
    : store_{std::move(store)},
      clock_{loop.clock()},
      listener_{std::move(listener)},
      worker_{loop, "records", [this] { listener_.on_written(no_answer); },
              [this] { return store_->has_progressed(); }} {}

// The worker is about to finish its jobs, so it is given the last writes, and no query may keep it.
StoreQueue::~StoreQueue() {
  if (writes_) run(std::move(*writes_));
  store_->set_write_is_waiting(true);
}

void StoreQueue::write(Store::Change change, Survey survey, Done done) {
  if (!writes_) writes_.emplace();
  if (change) writes_->changes.push_back(std::move(change));
  if (done) writes_->waiters.push_back(std::move(done));
  writes_->survey = std::move(survey);
  store_->set_write_is_waiting(true);
  run_next();
}

void StoreQueue::ask(std::function<void(Store&)> query, Task on_done, OnRefusal on_refusal) {
  if (is_stalled()) return on_refusal(unreadable(no_answer));
  // A client that has been dropped leaves its query behind, so the limit on clients does not bound these.
  if (queries_.size() >= most_queries)
    return on_refusal({refusals::overloaded, "too many queries are waiting; try again"});
  queries_.push_back({std::move(query), std::move(on_done), std::move(on_refusal)});
  run_next();
}

void StoreQueue::run_next() {
  if (is_working_ || (!writes_ && queries_.empty())) return;
  is_working_ = true;
  store_->set_write_is_waiting(false);
  writes_ ? run(*std::exchange(writes_, std::nullopt)) : run_first_query();
}

void StoreQueue::run(Writes writes) {
  worker_.run([this, store = store_, work = std::move(writes), stamp = now()]() mutable -> Task {
    auto problem = store->write(work.changes, stamp);
    Task take_survey;
    try {
      store->use([&](Database& database) { take_survey = work.survey(database); });
    } catch (const std::exception& error) {
      problem = problem.value_or(error.what());
    }
    return [this, problem, take_survey, loss = store->take_loss(), waiters = std::move(work.waiters)] {
      if (loss) listener_.on_loss(*loss);
      listener_.on_written(problem);
      if (take_survey) take_survey();
      for (const auto& tell : waiters) tell(!problem);
      is_working_ = false;
      run_next();
    };
  });
}

// The query's callbacks stay here, so that the worker's thread is never the one to destroy them.
void StoreQueue::run_first_query() {
  worker_.run([this, store = store_, work = queries_.front().work]() -> Task {
    std::optional<Refused> refused;
    bool gave_way = false;
    try {
      work(*store);
    } catch (const GaveWay& /*to_a_write*/) {
      gave_way = true;
    } catch (const std::exception& error) {
      refused = unreadable(error.what());
    }
    return [this, refused, gave_way, loss = store->take_loss()] {
      auto query = std::move(queries_.front());
      queries_.pop_front();
      if (loss) listener_.on_loss(*loss);
      if (gave_way) {
        queries_.push_back(std::move(query));
      } else {
        refused ? query.on_refusal(*refused) : query.on_done();
      }
      is_working_ = false;
      run_next();
    };
  });
}

}  // namespace sterild::records
