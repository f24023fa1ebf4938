#pragma once

#include "daemon/reports/document.hpp"
#include "hal/interface.hpp"

namespace sterild::reports {

// Where records come from. Either function may throw, and be asked the same again.
class RecordSource : public Interface {
 public:
  [[nodiscard]] virtual protocol::Page<protocol::CycleRecord> page(const protocol::HistoryRequest& request) = 0;
  [[nodiscard]] virtual protocol::Page<protocol::EventRecord> page(const protocol::EventsRequest& request) = 0;
};

// The records of a period. Each request stops short of what has been recorded since the period was chosen.
struct Period {
  // `in_utc` has the bounds as they are to be asked for, and `as_given` as they are to be shown.
  Period(RecordSource& source, const protocol::PageRequest& in_utc, protocol::PageRequest as_given);

  protocol::PageRequest shown;
  protocol::HistoryRequest cycles;
  protocol::EventsRequest events;
};

// Gives `visit` the next page of the request's records, newest first, and moves the request on. Returns whether any
// are left.
template <typename Request, typename Visit>
bool visit_page(RecordSource& source, Request& request, const Visit& visit) {
  const auto page = source.page(request);
  for (const auto& record : page.records) visit(record);
  request.before = page.next;
  return page.next.has_value();
}

// A report that is made a piece at a time, so that any number of records takes the same memory.
class PeriodReport {
 public:
  // `alarm` is put first, if it is not empty.
  PeriodReport(const Period& period, Subject cabinet, std::string alarm = {});

  [[nodiscard]] bool is_done() const { return stage_ == Stage::done; }
  [[nodiscard]] std::string next(RecordSource& source);

 private:
  enum class Stage : std::uint8_t { counting, cycles, events, done };

  void count(const protocol::CycleRecord& cycle);
  [[nodiscard]] std::string head() const;
  [[nodiscard]] std::string tail() const;

  Period period_;
  Subject cabinet_;
  std::string alarm_;
  protocol::HistoryRequest counted_;
  Stage stage_ = Stage::counting;
  bool has_events_ = false;
  bool has_late_ = false;
  std::int64_t total_ = 0;
  std::int64_t unfinished_ = 0;
  std::vector<PlotPoint> peaks_;  // each is the highest of `cycles_in_a_peak_`
  std::int64_t measured_ = 0;
  std::int64_t cycles_in_a_peak_ = 1;
};

}  // namespace sterild::reports
