#pragma once

#include <condition_variable>
#include <mutex>
#include <vector>

#include "displays/bus/group.hpp"
#include "hal/realtime.hpp"
#include "hal/wakeup.hpp"

namespace sterild::displays {

// Drives a group on a real-time thread. Calls return at once, and of the frames that wait for a display the newest
// wins.
class BusThread final : public Lcds {
 public:
  BusThread(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds);

  // Draws the frames that still wait.
  ~BusThread() override;

  void show(std::size_t lcd, const Frame& frame) override;
  void repair() override;
  [[nodiscard]] Glass intended(std::size_t lcd) const override;
  [[nodiscard]] std::optional<std::string> problem() const override;

  // Signalled when problem() changes.
  [[nodiscard]] const hal::Wakeup& problem_changed() const { return problem_changed_; }
  [[nodiscard]] std::error_code realtime_refusal() const { return thread_.refusal(); }

 private:
  struct Job {
    std::optional<Frame> frame;
    bool repair = false;
  };

  void run();
  void perform(const std::vector<Job>& jobs);
  void rest_after(Instant began);

  hal::Clock& clock_;
  Group group_;  // this and the next three are the thread's alone
  bool behind_ = false;
  std::vector<bool> intent_changed_;
  Instant rested_at_;
  hal::Wakeup problem_changed_;

  mutable std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::vector<Job> jobs_;
  bool has_jobs_ = false;
  std::vector<Glass> intended_;
  std::optional<std::string> problem_;
  bool ending_ = false;

  hal::RealtimeThread thread_;
};

}  // namespace sterild::displays
