#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <vector>

namespace sterild::hal {

// A bounded queue from any number of threads to one. After construction it neither allocates nor locks.
template <typename T>
class Queue {
  static_assert(std::is_trivially_copyable_v<T>, "copying must not allocate");

 public:
  explicit Queue(std::size_t capacity) : slots_(std::bit_ceil(capacity)) {}

  // False when the queue is full.
  [[nodiscard]] bool push(const T& value) noexcept {
    auto ticket = pushed_.load();
    do {
      // A stale ticket can be behind popped_; the exchange then fails and renews it.
      if (static_cast<std::ptrdiff_t>(ticket - popped_.load()) >= std::ssize(slots_)) return false;
    } while (!pushed_.compare_exchange_weak(ticket, ticket + 1));

    auto& slot = slots_[ticket % slots_.size()];
    slot.value = value;
    slot.filled.store(true, std::memory_order_release);
    return true;
  }

  [[nodiscard]] std::optional<T> pop() noexcept {
    auto& slot = slots_[popped_.load() % slots_.size()];
    if (!slot.filled.load(std::memory_order_acquire)) return std::nullopt;
    const T value = slot.value;
    slot.filled.store(false, std::memory_order_relaxed);
    ++popped_;
    return value;
  }

  // Exact or too high, as seen by a sole producer.
  [[nodiscard]] std::size_t size() const noexcept { return pushed_.load() - popped_.load(); }

 private:
  struct Slot {
    std::atomic<bool> filled{false};
    T value{};
  };

  std::vector<Slot> slots_;
  std::atomic<std::size_t> pushed_{0};
  std::atomic<std::size_t> popped_{0};
};

}  // namespace sterild::hal
