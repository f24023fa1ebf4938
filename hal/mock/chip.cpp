#include "hal/mock/chip.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "hal/error.hpp"

namespace sterild::mock {

class Chip::Outputs final : public hal::Outputs {
 public:
  Outputs(Chip& chip, Levels initial) : chip_{chip}, levels_{initial} { chip_.set(initial, initial.named()); }
  ~Outputs() override {
    for (const auto pin : levels_.pins()) chip_.lines_[pin.number].holder.clear();
  }

  std::error_code write(Levels changes) noexcept override {
    if ((changes.named() & ~levels_.named()) != 0) return make_error_code(std::errc::invalid_argument);
    levels_ = levels_.with(changes);
    if ((chip_.broken_ & levels_.named()) != 0) return make_error_code(std::errc::io_error);
    if (chip_.posts_writes())
      lands_at_ = std::max(lands_at_ + 50ns, chip_.clock_.now() + (++writes_ % 3 == 0 ? 1us : 0us));
    chip_.set(levels_, 0, lands_at_);
    return {};
  }

  std::error_code flush() noexcept override {
    if (chip_.posts_writes()) chip_.posting_clock_->wait_until(lands_at_);
    return {};
  }

 private:
  Chip& chip_;
  Levels levels_;
  unsigned writes_ = 0;
  Instant lands_at_;  // the last posted write
};

class Chip::Input final : public hal::Input {
 public:
  Input(Chip& chip, Pin pin, hal::FileDescriptor edges) : chip_{chip}, pin_{pin}, edges_{std::move(edges)} {}
  ~Input() override {
    auto& line = chip_.lines_[pin_.number];
    line.holder.clear();
    line.edges = {};
  }

  std::optional<Level> read() noexcept override { return broken() ? std::nullopt : std::optional{chip_.level(pin_)}; }

  std::optional<std::span<const hal::Edge>> take_edges(hal::EdgeBuffer& buffer) noexcept override {
    if (broken() || (chip_.broken_edges_ & Levels::mask(pin_)) != 0) return std::nullopt;
    const auto bytes = ::read(edges_.get(), buffer.data(), sizeof buffer);
    return std::span<const hal::Edge>{buffer}.first(bytes < 0 ? 0
                                                              : static_cast<std::size_t>(bytes) / sizeof(hal::Edge));
  }

  [[nodiscard]] int fd() const noexcept override { return edges_.get(); }

 private:
  [[nodiscard]] bool broken() const noexcept { return (chip_.broken_ & Levels::mask(pin_)) != 0; }

  Chip& chip_;
  Pin pin_;
  hal::FileDescriptor edges_;
};

std::unique_ptr<hal::Outputs> Chip::request_outputs(Levels initial, const std::string& purpose,
                                                    const hal::Drive& /*drive*/) {
  hold(initial.pins(), purpose);
  return std::make_unique<Outputs>(*this, initial);
}

std::unique_ptr<hal::Input> Chip::request_input(Pin pin, Pull pull, const std::string& purpose) {
  hold({pin}, purpose);
  auto& line = lines_[pin.number];
  if (!line.driven) set({pin, high_if(pull == Pull::up)}, Levels::mask(pin));

  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) < 0) throw hal::failure(errno, "create a pipe for edges");
  line.edges = hal::FileDescriptor{ends[1]};
  return std::make_unique<Input>(*this, pin, hal::FileDescriptor{ends[0]});
}

std::optional<std::string> Chip::holder(Pin pin) {
  const auto& name = lines_[pin.number].holder;
  return name.empty() ? std::nullopt : std::optional{name};
}

Level Chip::level(Pin pin) const noexcept { return high_if((high_ & Levels::mask(pin)) != 0); }

void Chip::drive(Pin pin, Level to, EdgeReport edge_report) {
  const bool first = !std::exchange(lines_[pin.number].driven, true);
  const bool changes = level(pin) != to;
  set({pin, to}, first ? Levels::mask(pin) : 0);
  if (changes && edge_report == EdgeReport::delivered) report(pin, hal::Edge{clock_.now(), to});
}

void Chip::pulse(Pin pin, Duration width) {
  const auto now = clock_.now();
  report(pin, std::array{hal::Edge{now - width, !level(pin)}, hal::Edge{now, level(pin)}});
}

void Chip::report(Pin pin, hal::Edge edge) { report(pin, std::array{edge}); }

void Chip::report(Pin pin, std::span<const hal::Edge> edges) {
  const auto& pipe = lines_[pin.number].edges;
  if (!pipe) return;
  // A full pipe drops edges, as the kernel's queue does.
  std::ignore = ::write(pipe.get(), edges.data(), edges.size_bytes());
}

void Chip::set_broken(Pin pin, bool broken) noexcept {
  if (broken) {
    broken_ |= Levels::mask(pin);
  } else {
    broken_ &= ~Levels::mask(pin);
  }
}

void Chip::hold(const std::vector<Pin>& pins, const std::string& purpose) {
  for (const auto pin : pins) {
    if (const auto name = holder(pin)) throw hal::pin_is_busy(pin, purpose, *name);
  }
  for (const auto pin : pins) lines_[pin.number].holder = purpose;
}

void Chip::set(Levels levels, Levels::Mask counted_as_changed, Instant not_before) noexcept {
  auto before = high_.load();
  while (!high_.compare_exchange_weak(before, (before & ~levels.named()) | levels.high())) {
  }
  const auto flipped = (before & levels.named()) ^ levels.high();
  const LineEvent event{std::max(clock_.now(), not_before), levels, flipped | counted_as_changed};
  for (const auto& [probe, pins] : probes_) {
    if ((pins & levels.named()) != 0) probe->observe(event);
  }
}

}  // namespace sterild::mock
