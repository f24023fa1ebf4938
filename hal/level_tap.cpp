#include "hal/level_tap.hpp"

#include <utility>

namespace sterild::hal {

void LevelTap::Line::note(std::optional<Level> level) noexcept {
  const auto now = level ? static_cast<Known>(*level) : Known::nothing;
  const auto before = known_.exchange(now);
  if (now != before && now != Known::nothing && before != Known::nothing) ++changes_;
}

LevelTap::Seen LevelTap::Line::seen() const noexcept {
  const auto known = known_.load();
  return {known == Known::nothing ? std::nullopt : std::optional{static_cast<Level>(known)}, changes_};
}

class LevelTap::TappedOutputs final : public Outputs {
 public:
  TappedOutputs(LevelTap& tap, std::unique_ptr<Outputs> lines, Levels initial) : tap_{tap}, lines_{std::move(lines)} {
    note(initial, true);
  }

  std::error_code write(Levels changes) noexcept override {
    const auto error = lines_->write(changes);
    note(changes, !error);
    return error;
  }

 private:
  void note(Levels levels, bool written) noexcept {
    for (auto rest = levels.named(); rest != 0; rest &= rest - 1) {
      const Pin pin{static_cast<unsigned>(std::countr_zero(rest))};
      tap_.lines_[pin.number].note(written ? std::optional{levels.at(pin)} : std::nullopt);
    }
  }

  LevelTap& tap_;
  std::unique_ptr<Outputs> lines_;
};

class LevelTap::TappedInput final : public Input {
 public:
  TappedInput(Line& line, std::unique_ptr<Input> input) : line_{line}, input_{std::move(input)} {}

  std::optional<Level> read() noexcept override {
    const auto level = input_->read();
    line_.note(level);
    return level;
  }
  std::optional<std::span<const Edge>> take_edges(EdgeBuffer& buffer) noexcept override {
    return input_->take_edges(buffer);
  }
  [[nodiscard]] int fd() const noexcept override { return input_->fd(); }

 private:
  Line& line_;
  std::unique_ptr<Input> input_;
};

std::unique_ptr<Outputs> LevelTap::request_outputs(Levels initial, const std::string& purpose, const Drive& drive) {
  return std::make_unique<TappedOutputs>(*this, chip_.request_outputs(initial, purpose, drive), initial);
}

std::unique_ptr<Input> LevelTap::request_input(Pin pin, Pull pull, const std::string& purpose) {
  auto input = chip_.request_input(pin, pull, purpose);
  return std::make_unique<TappedInput>(lines_[pin.number], std::move(input));
}

}  // namespace sterild::hal
