#include "displays/bus/bus_thread.hpp"

#include <algorithm>
#include <utility>

namespace sterild::displays {
namespace {

constexpr auto longest_rest_owed = 5ms;

// A bus that is held low hangs each of its displays in turn, and systemd waits only so long for the daemon to stop.
constexpr auto hung_piece = 900ms;
constexpr int most_hung_pieces_at_the_end = 2;

std::vector<Glass> intended_by(const Group& group) {
  std::vector<Glass> all;
  all.reserve(group.size());
  for (std::size_t lcd = 0; lcd < group.size(); ++lcd) all.push_back(group.intended(lcd));
  return all;
}

}  // namespace

BusThread::BusThread(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, hal::DeviceSource devices,
                     std::function<void()> on_news)
    : clock_{clock},
      is_realtime_{lcds.empty() || !i2c_address_of(lcds.front())},
      on_news_{std::move(on_news)},
      group_{chip, clock, lcds, std::move(devices)},
      intent_changed_(lcds.size()),
      wishes_(lcds.size()),
      intended_{intended_by(group_)},
      problems_(lcds.size()),
      thread_{is_realtime_ ? "bus" : "i2c", is_realtime_ ? hal::Priority::bus : hal::Priority::none,
              [this] { run(); }} {}

BusThread::~BusThread() {
  const std::scoped_lock lock{mutex_};
  ending_ = true;
  work_arrived_.notify_one();
}

void BusThread::ask(std::size_t lcd, const Wish& wish) {
  std::unique_lock lock{mutex_};
  auto& waiting = wishes_[lcd] ? *wishes_[lcd] : wishes_[lcd].emplace();
  if (wish.frame) waiting.frame = wish.frame;
  if (wish.dim) waiting.dim = wish.dim;
  waiting.repair = waiting.repair || wish.repair;
  has_wishes_ = true;
  lock.unlock();  // otherwise the thread would wake only to wait for the mutex
  work_arrived_.notify_one();
}

Glass BusThread::intended(std::size_t lcd) const {
  const std::scoped_lock lock{mutex_};
  return intended_[lcd];
}

std::optional<std::string> BusThread::problem(std::size_t lcd) const {
  const std::scoped_lock lock{mutex_};
  return problems_[lcd];
}

// New wishes are taken between any two pieces, so a frame never waits for the rest of a long one.
void BusThread::run() {
  Wishes wishes(group_.size());
  for (int hung_at_the_end = 0; hung_at_the_end < most_hung_pieces_at_the_end;) {
    std::unique_lock lock{mutex_};
    work_arrived_.wait(lock, [this] { return ending_ || has_wishes_ || behind_; });
    if (!std::exchange(has_wishes_, false) && !behind_) return;
    std::ranges::fill(wishes, std::nullopt);
    wishes.swap(wishes_);
    lock.unlock();

    const auto began = clock_.now();
    perform(wishes);
    if (ending_ && clock_.now() - began > hung_piece) ++hung_at_the_end;
    if (is_realtime_) rest_after(began);
  }
}

void BusThread::perform(const Wishes& wishes) {
  for (std::size_t lcd = 0; lcd < wishes.size(); ++lcd) {
    if (!wishes[lcd]) continue;
    group_.note(lcd, *wishes[lcd]);
    intent_changed_[lcd] = intent_changed_[lcd] || wishes[lcd]->frame || wishes[lcd]->dim || group_.problem(lcd);
  }
  behind_ = group_.send_a_piece();

  for (std::size_t lcd = 0; lcd < wishes.size(); ++lcd) {
    if (!intent_changed_[lcd] || group_.is_behind(lcd)) continue;
    intent_changed_[lcd] = false;
    auto glass = group_.intended(lcd);
    const std::scoped_lock lock{mutex_};
    intended_[lcd] = std::move(glass);
  }
  const std::scoped_lock lock{mutex_};
  for (std::size_t lcd = 0; lcd < wishes.size(); ++lcd) {
    if (std::exchange(problems_[lcd], group_.problem(lcd)) != group_.problem(lcd)) on_news_();
  }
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
