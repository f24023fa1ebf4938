#pragma once

#include <vector>

#include "daemon/api/peer.hpp"

namespace sterild::test {

struct RecordingPeer final : Peer {
  ~RecordingPeer() override {
    if (const auto task = on_gone.lock()) (*task)();
  }

  std::vector<std::string> lines;
  std::weak_ptr<Task> on_gone;

  void send(std::string line) override { lines.push_back(std::move(line)); }
  std::optional<unsigned> uid() override { return 0; }
  bool is_outdated() override { return false; }
  [[nodiscard]] bool is_remote() const override { return false; }
  bool has_gone() override { return false; }
  void when_gone(std::weak_ptr<Task> task) override { on_gone = std::move(task); }
  void keep_open() override {}
  void later(std::function<void()> task) override { task(); }
};

}  // namespace sterild::test
