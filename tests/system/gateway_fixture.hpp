#pragma once

#include <csignal>

#include "tests/support/running_gateway.hpp"
#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {

// A daemon with a remote socket and, once a test asks for it, the gateway.
struct GatewayFixture : DaemonFixture {
  void TearDown() override {
    if (web && web->process && web->process->running()) {
      web->process->signal(SIGTERM);
      const auto finished = web->process->wait();
      EXPECT_EQ(finished.code, 0) << finished.err;
    }
    DaemonFixture::TearDown();
  }

  void boot_remote(const std::vector<std::string>& changes = {}) {
    launch(daemon_command(changes) + Arguments{"--remote-socket", remote});
  }
  void boot_both(const std::vector<std::string>& changes = {}) {
    boot_remote(changes);
    web.emplace(remote);
  }

  std::string remote = scratch.path("remote.sock");
  std::optional<RunningGateway> web;
};

// The reason that an answer gives for a refusal, or "accepted".
inline std::string verdict_in(const std::string& answer) {
  const auto parsed = Json::parse(answer);
  return parsed.contains("error") ? parsed["error"]["data"]["reason"].get<std::string>() : "accepted";
}

}  // namespace sterild::test
