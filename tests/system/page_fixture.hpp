#pragma once

#include "tests/support/browser.hpp"
#include "tests/system/gateway_fixture.hpp"

namespace sterild::test {

// The web page in Chromium, on the real programs.
struct PageFixture : GatewayFixture {
  void TearDown() override {
    EXPECT_THAT(browser.errors(), IsEmpty());
    GatewayFixture::TearDown();
  }

  void pair(const std::string& role = "operate", const std::string& name = "Ana's phone") {
    browser.pair(web->first_line_of({"pair", name, "--role", role}));
    browser.await("#state", "Ready");
  }

  Browser browser;
};

}  // namespace sterild::test
