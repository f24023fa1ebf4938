#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "displays/bus/group.hpp"
#include "hal/realtime.hpp"

namespace sterild::displays {

// Drives a group on a thread of its own. Calls return at once, and of the frames that wait for a display the newest
// wins.
class BusThread final : public Lcds {
 public:
  // The thread is real-time unless the displays are on I2C. `on_news` is called on it when a problem() has changed.
  BusThread(
      hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, hal::DeviceSource devices = {},
      std::function<void()> on_news = [] {});
  // Draws the frames that still wait.
  ~BusThread() override;

  void ask(std::size_t lcd, const Wish& wish) override;
  [[nodiscard]] std::size_t size() const override { return group_.size(); }
  [[nodiscard]] Glass intended(std::size_t lcd) const override;
  [[nodiscard]] std::optional<std::string> problem(std::size_t lcd) const override;

 private:
  using Wishes = std::vector<std::optional<Wish>>;

  void run();
  void perform(const Wishes& wishes);
  void rest_after(Instant began);

  hal::Clock& clock_;
  bool is_realtime_;
  std::function<void()> on_news_;
  Group group_;  // this and the next three are the thread's alone
  bool behind_ = false;
  std::vector<bool> intent_changed_;
  Instant rested_at_;

  mutable std::mutex mutex_;
  std::condition_variable work_arrived_;
  Wishes wishes_;
  bool has_wishes_ = false;
  std::vector<Glass> intended_;
  std::vector<std::optional<std::string>> problems_;
  std::atomic<bool> ending_ = false;

  hal::RealtimeThread thread_;
};

}  // namespace sterild::displays
