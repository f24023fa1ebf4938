#include "displays/bus/bus_thread.hpp"

#include <algorithm>
#include <utility>

namespace sterild::displays {
namespace {

std::vector<Glass> intended_by(const Group& group) {
  std::vector<Glass> all;
  for (std::size_t lcd = 0; lcd < group.size(); ++lcd) all.push_back(group.intended(lcd));
  return all;
}

}  // namespace

BusThread::BusThread(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds)
    : clock_{clock},
      group_{chip, clock, lcds},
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
  work_arrived_.notify_one();
}

void BusThread::repair() {
  const std::scoped_lock lock{mutex_};
  for (auto& job : jobs_) job.repair = true;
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

// The displays take turns, so that a stream of frames for one does not starve the others.
void BusThread::run() {
  const auto has_work = [this] { return std::ranges::any_of(jobs_, [](const Job& job) { return bool{job}; }); };
  for (std::size_t lcd = 0;; lcd = (lcd + 1) % group_.size()) {
    std::unique_lock lock{mutex_};
    work_arrived_.wait(lock, [&] { return ending_ || has_work(); });
    if (!has_work()) return;
    const auto job = std::exchange(jobs_[lcd], {});
    lock.unlock();
    if (job) perform(lcd, job);
  }
}

void BusThread::perform(std::size_t lcd, const Job& job) {
  const auto began = clock_.now();
  if (job.repair) group_.repair(lcd);  // first, since a frame sent to a chip that has slipped is garbage
  if (job.frame) group_.show(lcd, *job.frame);

  auto glass = group_.intended(lcd);
  {
    const std::scoped_lock lock{mutex_};
    intended_[lcd] = std::move(glass);
    if (std::exchange(problem_, group_.problem()) != group_.problem()) problem_changed_.signal();
  }

  // Once real-time threads have used 95 % of a second, the kernel stops all of them on that core, the safety thread
  // included. Resting for a quarter of the time worked keeps clear of that.
  std::this_thread::sleep_for((clock_.now() - began) / 4);
}

}  // namespace sterild::displays
