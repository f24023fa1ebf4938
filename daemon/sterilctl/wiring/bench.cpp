#include "daemon/sterilctl/wiring/bench.hpp"

#include <algorithm>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/wiring/header.hpp"

namespace sterild::cli {

using protocol::TestVerdict;

TestBench::TestBench(client::Client& client) : daemon{client}, wired{wiring()}, at_first{status()} {}

protocol::Wiring TestBench::wiring() { return daemon.call(protocol::methods::selftest_hold).typed(); }

protocol::Status TestBench::status() { return daemon.call(protocol::methods::status).typed(); }

std::string TestBench::pin_of(const protocol::Line& line) const { return pin_words(line, wired.is_pi_header); }

void TestBench::pass(const std::string& part) {
  checks.push_back({part, TestVerdict::passed});
  Dialogue::say("  ok: " + printable(part));
}

void TestBench::fail(const std::string& part, const std::string& finding) {
  checks.push_back({part, TestVerdict::failed, finding});
  Dialogue::say("  FAILED: " + printable(part + ": " + finding));
}

void TestBench::skip(const std::string& part, const std::string& why) {
  checks.push_back({part, TestVerdict::incomplete, why});
  Dialogue::say("  NOT TESTED: " + printable(part + ": " + why));
}

TestVerdict TestBench::verdict() const {
  return checks.empty() ? TestVerdict::incomplete : std::ranges::max(checks, {}, &Check::verdict).verdict;
}

}  // namespace sterild::cli
