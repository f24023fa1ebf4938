#include <gpiod.h>

#include <cerrno>
#include <new>
#include <utility>

#include "hal/linux/gpiod.hpp"

namespace sterild::hal {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

template <typename T>
Owned<T> own(T* created, void (*destroy)(T*)) {
  if (created == nullptr) throw std::bad_alloc{};
  return {created, destroy};
}

gpiod_line_value value_of(Levels levels, Pin pin) {
  return levels.is_high(pin) ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

gpiod_line_bias bias_of(Pull pull) {
  if (pull == Pull::none) return GPIOD_LINE_BIAS_DISABLED;
  return pull == Pull::up ? GPIOD_LINE_BIAS_PULL_UP : GPIOD_LINE_BIAS_PULL_DOWN;
}

class GpiodOutputs final : public Outputs {
 public:
  GpiodOutputs(Owned<gpiod_line_request> request, Pin any) : request_{std::move(request)}, any_{any} {}

  std::error_code write(Levels changes) noexcept override {
    std::array<unsigned, Pin::limit> offsets{};
    std::array<gpiod_line_value, Pin::limit> values{};
    std::size_t count = 0;
    for (auto rest = changes.named(); rest != 0; rest &= rest - 1, ++count) {
      offsets[count] = static_cast<unsigned>(std::countr_zero(rest));
      values[count] = value_of(changes, {offsets[count]});
    }
    if (gpiod_line_request_set_values_subset(request_.get(), count, offsets.data(), values.data()) == 0) return {};
    return {errno, std::generic_category()};
  }

  // On PCIe, a read does not overtake the writes before it.
  std::error_code flush() noexcept override {
    const bool failed = gpiod_line_request_get_value(request_.get(), any_.number) == GPIOD_LINE_VALUE_ERROR;
    return {failed ? errno : 0, std::generic_category()};
  }

 private:
  Owned<gpiod_line_request> request_;
  Pin any_;  // of the request's pins
};

class GpiodInput final : public Input {
 public:
  GpiodInput(Owned<gpiod_line_request> request, Pin pin) : request_{std::move(request)}, pin_{pin} {}

  std::optional<Level> read() noexcept override {
    const auto value = gpiod_line_request_get_value(request_.get(), pin_.number);
    return value == GPIOD_LINE_VALUE_ERROR ? std::nullopt : std::optional{high_if(value == GPIOD_LINE_VALUE_ACTIVE)};
  }

  std::optional<std::span<const Edge>> take_edges(EdgeBuffer& buffer) noexcept override {
    const int count = gpiod_line_request_read_edge_events(request_.get(), events_.get(), buffer.size());
    if (count < 0) return errno == EAGAIN ? std::optional{std::span<const Edge>{}} : std::nullopt;
    const auto edges = std::span<Edge>{buffer}.first(static_cast<std::size_t>(count));
    for (std::size_t index = 0; index < edges.size(); ++index) {
      auto* event = gpiod_edge_event_buffer_get_event(events_.get(), index);
      edges[index] = {Instant{Duration{static_cast<Duration::rep>(gpiod_edge_event_get_timestamp_ns(event))}},
                      high_if(gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE)};
    }
    return edges;
  }

  [[nodiscard]] int fd() const noexcept override { return gpiod_line_request_get_fd(request_.get()); }

 private:
  Owned<gpiod_line_request> request_;
  Pin pin_;
  Owned<gpiod_edge_event_buffer> events_ =
      own(gpiod_edge_event_buffer_new(std::tuple_size_v<EdgeBuffer>), gpiod_edge_event_buffer_free);
};

class GpiodChip final : public GpiodDevice {
 public:
  explicit GpiodChip(gpiod_chip* chip) : chip_{chip, gpiod_chip_close} {}

  Info info() override {
    const Owned<gpiod_chip_info> info{gpiod_chip_get_info(chip_.get()), gpiod_chip_info_free};
    if (!info) return {};
    return {gpiod_chip_info_get_name(info.get()), gpiod_chip_info_get_label(info.get()),
            static_cast<unsigned>(gpiod_chip_info_get_num_lines(info.get()))};
  }

  std::optional<std::string> holder(Pin pin) override {
    const Owned<gpiod_line_info> info{gpiod_chip_get_line_info(chip_.get(), pin.number), gpiod_line_info_free};
    if (!info || !gpiod_line_info_is_used(info.get())) return std::nullopt;
    const char* consumer = gpiod_line_info_get_consumer(info.get());
    return consumer == nullptr ? "" : consumer;
  }

  std::unique_ptr<Outputs> request_outputs(Levels initial, std::optional<Pull> pull,
                                           const std::string& consumer) override {
    auto lines = request(initial.pins(), consumer, [&](gpiod_line_settings* settings, Pin pin) {
      gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
      gpiod_line_settings_set_output_value(settings, value_of(initial, pin));
      if (pull) gpiod_line_settings_set_bias(settings, bias_of(*pull));
    });
    return lines ? std::make_unique<GpiodOutputs>(std::move(lines), initial.pins().front()) : nullptr;
  }

  // By default edges are stamped on the monotonic clock, and the kernel queues 16 for a line.
  std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& consumer) override {
    auto line = request({pin}, consumer, [&](gpiod_line_settings* settings, Pin /*pin*/) {
      gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
      gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
      gpiod_line_settings_set_bias(settings, bias_of(pull));
    });
    return line ? std::make_unique<GpiodInput>(std::move(line), pin) : nullptr;
  }

 private:
  template <typename Configure>
  Owned<gpiod_line_request> request(const std::vector<Pin>& pins, const std::string& consumer, Configure configure) {
    const auto lines = own(gpiod_line_config_new(), gpiod_line_config_free);
    for (const auto pin : pins) {
      const auto settings = own(gpiod_line_settings_new(), gpiod_line_settings_free);
      configure(settings.get(), pin);
      if (gpiod_line_config_add_line_settings(lines.get(), &pin.number, 1, settings.get()) < 0)
        return {nullptr, gpiod_line_request_release};
    }
    const auto config = own(gpiod_request_config_new(), gpiod_request_config_free);
    gpiod_request_config_set_consumer(config.get(), consumer.c_str());
    return {gpiod_chip_request_lines(chip_.get(), config.get(), lines.get()), gpiod_line_request_release};
  }

  Owned<gpiod_chip> chip_;
};

}  // namespace

std::unique_ptr<GpiodDevice> GpiodDevice::open(const std::filesystem::path& device) {
  auto* chip = gpiod_chip_open(device.c_str());
  return chip == nullptr ? nullptr : std::make_unique<GpiodChip>(chip);
}

}  // namespace sterild::hal
