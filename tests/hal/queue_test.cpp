#include "hal/queue.hpp"

#include <array>
#include <thread>

#include "tests/support/testing.hpp"

// Label: threads

namespace sterild {
namespace {

TEST(Queue, RefusesWhenFullAndKeepsWhatItHas) {
  hal::Queue<int> queue{2};
  EXPECT_TRUE(queue.push(1));
  EXPECT_TRUE(queue.push(2));
  EXPECT_FALSE(queue.push(3));
  EXPECT_EQ(queue.pop(), 1);
  EXPECT_TRUE(queue.push(4));
  EXPECT_EQ(queue.pop(), 2);
  EXPECT_EQ(queue.pop(), 4);
  EXPECT_EQ(queue.pop(), std::nullopt);
}

TEST(Queue, DeliversEachProducersValuesOnceAndInOrder) {
  struct Item {
    std::size_t producer;
    int value;
  };
  constexpr int count = 20'000;
  hal::Queue<Item> queue{64};
  const auto produce = [&](std::size_t producer) {
    for (int value = 0; value < count; ++value) {
      while (!queue.push({producer, value})) std::this_thread::yield();
    }
  };
  const std::jthread first{produce, 0};
  const std::jthread second{produce, 1};

  std::array<int, 2> expected{};
  int out_of_order = 0;
  while (expected[0] + expected[1] < 2 * count) {
    if (const auto item = queue.pop()) {
      out_of_order += item->value == expected[item->producer]++ ? 0 : 1;
    } else {
      std::this_thread::yield();
    }
  }
  EXPECT_EQ(out_of_order, 0);
}

}  // namespace
}  // namespace sterild
