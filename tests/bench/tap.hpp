#pragma once

#include <atomic>
#include <stdexcept>
#include <thread>

#include "hal/mock/chip.hpp"
#include "tests/bench/figures.hpp"

namespace sterild::bench {

// Makes each write to some lines take as long as on a board, and notes when it ended.
class Tap final : public mock::Probe {
 public:
  explicit Tap(Duration write_cost) : write_cost_{write_cost} {}

  void observe(const mock::LineEvent& event) noexcept override {
    auto ended = event.at;
    while (ended < event.at + write_cost_) ended = now();
    last_write_ = ended;
    ++writes_;
  }

  [[nodiscard]] long writes() const { return writes_; }
  [[nodiscard]] Instant last_write() const { return last_write_; }

  // Waits for there to have been that many writes, and tells when the last ended.
  Instant await(long count) const {
    for (const auto give_up_at = now() + 30s; writes_ < count; std::this_thread::sleep_for(1ms)) {
      if (now() > give_up_at) throw std::runtime_error{"a line was not written"};
    }
    return last_write_;
  }

 private:
  Duration write_cost_;
  std::atomic<long> writes_{0};
  std::atomic<Instant> last_write_;
};

}  // namespace sterild::bench
