#include "displays/bus/bus_thread.hpp"

#include <algorithm>
#include <utility>

namespace sterild::displays {
namespace {

constexpr auto longest_rest_owed = 5ms;

std::vector<Glass> intended_by(const Group& group) {
  std::vector<Glass> all;
  for (std::size_t lcd = 0; lcd < group.size(); ++lcd) all.push_back(group.intended(lcd));
  return all;
}

}  // namespace

BusThread::BusThread(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds)
    : clock_{clock},
      group_{chip, clock, lcds},
      intent_changed_(lcds.size()),
      jobs_(lcds.size()),
      intended_{intended_by(group_)},
      thread_{"bus", hal::Priority::bus, [this] { run(); }} {}

BusThread::~BusThread() {
  const std::scoped_lock lock{mutex_};
  ending_ = true;
  work_arrived_.notify_one();
}

void BusThread::show(std::size_t lcd, const Frame& frame) {
  const std::scoped_lock lock{mutex_};
  jobs_[lcd].frame = frame;
  has_jobs_ = true;
  work_arrived_.notify_one();
}

void BusThread::repair() {
  const std::scoped_lock lock{mutex_};
  for (auto& job : jobs_) job.repair = true;
  has_jobs_ = true;
  work_arrived_.notify_one();
}

Glass BusThread::intended(std::size_t lcd) const {
  const std::scoped_lock lock{mutex_};
  return intended_[lcd];
}

std::optional<std::string> BusThread::problem() const {
  const std::scoped_lock lock{mutex_};
  return problem_;
}

// New jobs are taken between any two pieces, so a frame never waits for the rest of a long one.
void BusThread::run() {
  std::vector<Job> jobs(group_.size());
  for (;;) {
    std::unique_lock lock{mutex_};
    work_arrived_.wait(lock, [this] { return ending_ || has_jobs_ || behind_; });
    if (!std::exchange(has_jobs_, false) && !behind_) return;
    std::ranges::fill(jobs, Job{});
    jobs.swap(jobs_);
    lock.unlock();

    const auto began = clock_.now();
    perform(jobs);
    rest_after(began);
  }
}

void BusThread::perform(const std::vector<Job>& jobs) {
  for (std::size_t lcd = 0; lcd < jobs.size(); ++lcd) {
    if (jobs[lcd].repair) group_.driver(lcd).want_repair();
    if (jobs[lcd].frame) group_.driver(lcd).want(*jobs[lcd].frame);
    intent_changed_[lcd] = intent_changed_[lcd] || jobs[lcd].frame;
  }
  behind_ = group_.send_a_piece();

  for (std::size_t lcd = 0; lcd < jobs.size(); ++lcd) {
    if (!intent_changed_[lcd] || (behind_ && group_.driver(lcd).is_behind())) continue;
    intent_changed_[lcd] = false;
    auto glass = group_.intended(lcd);
    const std::scoped_lock lock{mutex_};
    intended_[lcd] = std::move(glass);
  }
  const std::scoped_lock lock{mutex_};
  if (std::exchange(problem_, group_.problem()) != group_.problem()) problem_changed_.signal();
}

// Once real-time threads have used 95 % of a second, the kernel stops all of them on that core, the safety thread
// included. Resting for a quarter of the time worked keeps clear of that, and lets the socket be served on one core.
// A short rest is put off, since the bus will most likely be idle soon.
void BusThread::rest_after(Instant began) {
  const auto now = clock_.now();
  rested_at_ = std::max(rested_at_, began) + (now - began) * 5 / 4;
  if (rested_at_ - now > longest_rest_owed) clock_.wait_until(rested_at_);
}

}  // namespace sterild::displays
