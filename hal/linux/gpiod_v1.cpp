#include <gpiod.h>

#include <algorithm>
#include <cerrno>

#include "hal/linux/gpiod.hpp"
#include "hal/linux/timespec.hpp"

namespace sterild::hal {
namespace {

using Values = std::array<int, GPIOD_LINE_BULK_MAX_LINES>;

Values values_of(const std::vector<Pin>& pins, Levels levels) {
  Values values{};
  std::ranges::transform(pins, values.begin(), [&](Pin pin) { return levels.is_high(pin) ? 1 : 0; });
  return values;
}

int bias_flag(Pull pull) {
  if (pull == Pull::none) return GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE;
  return pull == Pull::up ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP : GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN;
}

class GpiodOutputs final : public Outputs {
 public:
  GpiodOutputs(const gpiod_line_bulk& lines, Levels initial) : lines_{lines}, pins_{initial.pins()}, levels_{initial} {}
  ~GpiodOutputs() override { gpiod_line_release_bulk(&lines_); }

  // This version of the interface always writes the whole request.
  std::error_code write(Levels changes) noexcept override {
    levels_ = levels_.with(changes);
    if (gpiod_line_set_value_bulk(&lines_, values_of(pins_, levels_).data()) == 0) return {};
    return {errno, std::generic_category()};
  }

  // On PCIe, a read does not overtake the writes before it.
  std::error_code flush() noexcept override {
    Values ignored{};
    return {gpiod_line_get_value_bulk(&lines_, ignored.data()) == 0 ? 0 : errno, std::generic_category()};
  }

 private:
  gpiod_line_bulk lines_;
  std::vector<Pin> pins_;
  Levels levels_;
};

class GpiodInput final : public Input {
 public:
  explicit GpiodInput(gpiod_line* line) : line_{line} {}
  ~GpiodInput() override { gpiod_line_release(line_); }

  std::optional<Level> read() noexcept override {
    const int value = gpiod_line_get_value(line_);
    return value < 0 ? std::nullopt : std::optional{high_if(value != 0)};
  }

  std::optional<std::span<const Edge>> take_edges(EdgeBuffer& buffer) noexcept override {
    std::array<gpiod_line_event, std::tuple_size_v<EdgeBuffer>> events{};
    const int count = gpiod_line_event_read_multiple(line_, events.data(), events.size());
    if (count < 0) return errno == EAGAIN ? std::optional{std::span<const Edge>{}} : std::nullopt;
    std::transform(events.begin(), events.begin() + count, buffer.begin(), [](const gpiod_line_event& event) {
      return Edge{Instant{to_duration(event.ts)}, high_if(event.event_type == GPIOD_LINE_EVENT_RISING_EDGE)};
    });
    return std::span<const Edge>{buffer}.first(static_cast<std::size_t>(count));
  }

  [[nodiscard]] int fd() const noexcept override { return gpiod_line_event_get_fd(line_); }

 private:
  gpiod_line* line_;
};

class GpiodChip final : public GpiodDevice {
 public:
  explicit GpiodChip(gpiod_chip* chip) : chip_{chip} {}
  ~GpiodChip() override { gpiod_chip_close(chip_); }

  Info info() override { return {gpiod_chip_name(chip_), gpiod_chip_label(chip_), gpiod_chip_num_lines(chip_)}; }

  std::optional<std::string> holder(Pin pin) override {
    auto* line = gpiod_chip_get_line(chip_, pin.number);  // which asks the kernel afresh
    if (line == nullptr || !gpiod_line_is_used(line)) return std::nullopt;
    const char* consumer = gpiod_line_consumer(line);
    return consumer == nullptr ? "" : consumer;
  }

  std::unique_ptr<Outputs> request_outputs(Levels initial, std::optional<Pull> pull,
                                           const std::string& consumer) override {
    const auto pins = initial.pins();
    gpiod_line_bulk lines{};
    for (const auto pin : pins) {
      auto* line = gpiod_chip_get_line(chip_, pin.number);
      if (line == nullptr) return nullptr;
      gpiod_line_bulk_add(&lines, line);
    }
    const int flags = pull ? bias_flag(*pull) : 0;
    if (gpiod_line_request_bulk_output_flags(&lines, consumer.c_str(), flags, values_of(pins, initial).data()) < 0)
      return nullptr;
    return std::make_unique<GpiodOutputs>(lines, initial);
  }

  std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& consumer) override {
    auto* line = gpiod_chip_get_line(chip_, pin.number);
    if (line == nullptr || gpiod_line_request_both_edges_events_flags(line, consumer.c_str(), bias_flag(pull)) < 0)
      return nullptr;
    return std::make_unique<GpiodInput>(line);
  }

 private:
  gpiod_chip* chip_;
};

}  // namespace

std::unique_ptr<GpiodDevice> GpiodDevice::open(const std::filesystem::path& device) {
  auto* chip = gpiod_chip_open(device.c_str());
  return chip == nullptr ? nullptr : std::make_unique<GpiodChip>(chip);
}

}  // namespace sterild::hal
