#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "displays/bus/group.hpp"
#include "displays/bus/model.hpp"
#include "displays/bus/pages.hpp"
#include "displays/text/unicode.hpp"
#include "hal/mock/manual_clock.hpp"

namespace sterild::test {

// Calls a function at each event of the lines that it is attached to.
struct Spy final : mock::Probe {
  std::function<void(const mock::LineEvent&)> on_event;

  void observe(const mock::LineEvent& event) noexcept override {
    if (on_event) on_event(event);
  }
};

// Drivers and models on one bus. Writes take no time, which is the hardest case for a driver's timing.
struct LcdRig {
  struct Sent {
    hal::Endpoint to;
    std::vector<std::uint8_t> bytes;
    Instant began;
    Instant ended;
  };

  // `chip_of` may prepare the chip, and gives the one that the drivers are to use.
  explicit LcdRig(const std::vector<displays::Lcd>& lcds, std::uint32_t i2c_hertz = 100'000,
                  const std::function<hal::Chip&(LcdRig&)>& chip_of = {})
      : devices{i2c_hertz} {
    for (const auto& lcd : lcds) {
      chip.attach(*models.emplace_back(make_model(lcd)), idle_levels(lcd).named());
      if (const auto endpoint = endpoint_of(lcd)) devices.plug(*endpoint, models.back());
    }
    devices.spy_with([this](const hal::Endpoint& to, const mock::Message& message) {
      sent.push_back({to, {message.bytes.begin(), message.bytes.end()}, message.began, clock.now()});
      if (on_message) on_message();
    });
    chip.attach(spy, ~Levels::Mask{});
    group.emplace(chip_of ? chip_of(*this) : chip, clock, lcds, devices.source(clock));
  }

  // The number of line writes that `action` causes.
  template <typename Action>
  int writes_of(Action action) {
    int count = 0;
    spy.on_event = [&](const mock::LineEvent& /*event*/) { ++count; };
    action();
    spy.on_event = {};
    return count;
  }

  // The bytes that `action` sends on I2C and SPI, without the addresses. `sent` then has its messages.
  template <typename Action>
  std::size_t bytes_of(Action action) {
    sent.clear();
    action();
    std::size_t count = 0;
    for (const auto& message : sent) count += message.bytes.size();
    return count;
  }

  [[nodiscard]] std::vector<std::string> lines(std::size_t lcd = 0) const {
    std::vector<std::string> result;
    for (const auto& line : models[lcd]->glass().lines) result.push_back(text::encode(line));
    return result;
  }

  [[nodiscard]] std::vector<std::string> violations() const {
    std::vector<std::string> all;
    for (const auto& model : models) {
      for (const auto& violation : model->violations().first) all.push_back(violation);
    }
    return all;
  }

  mock::ManualClock clock;
  mock::Chip chip{clock};
  mock::Devices devices;
  std::vector<std::shared_ptr<displays::Model>> models;
  std::vector<Sent> sent;
  std::function<void()> on_message;
  Spy spy;
  std::optional<displays::Group> group;
};

inline displays::Frame frame_on(const displays::Glass& glass) {
  return glass.lines.empty() ? displays::Frame{glass.dots} : displays::Frame{glass.lines};
}

inline Bitmap random_bitmap(std::mt19937& random, Size size = displays::graphic_size) {
  return Bitmap::from(size, [&](Point /*dot*/) { return random() % 2 == 0; });
}

// A model with a test's hand on its pins.
struct Waveform {
  explicit Waveform(const displays::Lcd& lcd) : model{make_model(lcd)} {
    chip.attach(*model, idle_levels(lcd).named());
    lines = chip.request_outputs(idle_levels(lcd), "test", {});
  }

  // One write, and then a wait.
  Waveform& set(Levels levels, Duration then_wait) {
    if (lines->write(levels)) throw std::logic_error{"not one of the display's pins"};
    return wait(then_wait);
  }
  Waveform& wait(Duration time) {
    clock.advance(time);
    return *this;
  }

  [[nodiscard]] std::vector<std::string> violations() const { return model->violations().first; }

  mock::ManualClock clock;
  mock::Chip chip{clock};
  std::unique_ptr<displays::Model> model;
  std::unique_ptr<hal::Outputs> lines;
};

}  // namespace sterild::test
