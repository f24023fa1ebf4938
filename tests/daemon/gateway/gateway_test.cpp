#include <sys/socket.h>

#include "daemon/gateway/connections.hpp"
#include "daemon/gateway/gate.hpp"
#include "hal/mock/manual_clock.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::gateway {
namespace {

struct GatewayTokens : testing::Test {
  test::Scratch scratch;
  mock::ManualClock clock;
  Tokens tokens{scratch.path(), clock};
};

TEST_F(GatewayTokens, ALinkLastsFiveMinutesWhateverTheClockDoes) {
  for (const auto& [jump, is_good] : {std::pair<Duration, bool>{4min + 58s, true}, {5min, false}, {-1h, false}}) {
    const auto link = tokens.add("phone " + std::to_string(jump / 1s), Role::view, true);
    clock.jump_wall(jump);
    EXPECT_EQ(tokens.redeem(link).has_value(), is_good);
    EXPECT_FALSE(tokens.find(link));
  }
}

TEST_F(GatewayTokens, ANameIsTakenOnceButAnUnusedLinkGivesWay) {
  const auto first = tokens.add("Zoë", Role::view, true);
  const auto second = tokens.add("Zoë", Role::operate, true);
  EXPECT_FALSE(tokens.redeem(first));
  const auto secret = tokens.redeem(second).value();
  EXPECT_EQ(tokens.find(secret)->role, Role::operate);
  EXPECT_FALSE(tokens.redeem(secret)) << "a token is no link";
  EXPECT_THAT(error_of([&] { return tokens.add("Zoe\u0308", Role::view, true); }), HasSubstr("revoke it first"));
  EXPECT_THAT(error_of([&] { return tokens.add("a\x1B[2J", Role::view, false); }), HasSubstr("one line"));
  EXPECT_THAT(error_of([&] { tokens.revoke("Zoe"); }), HasSubstr("choose from: Zoë"));
}

TEST_F(GatewayTokens, AnotherCabinetsTokenIsTakenOnceAndAPasswordNever) {
  const std::string given(40, 'a');
  EXPECT_EQ(tokens.add("prometheus", Role::view, false, given), given);
  EXPECT_EQ(tokens.find(given)->name, "prometheus");
  EXPECT_THAT(error_of([&] { return tokens.add("b", Role::operate, false, given); }), HasSubstr("here already"));
  EXPECT_THAT(error_of([&] { return tokens.add("c", Role::view, false, "secret"); }), HasSubstr("not a token"));
}

TEST_F(GatewayTokens, TheReleasedFileOpensAndALaterOneIsLeftAlone) {
  scratch.write("tokens.json", test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/tokens-1.json"));
  const auto token = tokens.find("0123456789abcdef0123456789abcdef01234567").value();
  EXPECT_EQ(token.name, "Ana's phone");
  EXPECT_EQ(token.role, Role::operate);
  scratch.write("tokens.json", R"({"version":2})");
  EXPECT_THAT(error_of([&] { return tokens.add("new", Role::view, false); }), HasSubstr("later release"));
}

TEST_F(GatewayTokens, FailuresAreCountedByAddressAndForgottenAfterAMinute) {
  const WebConfig config;
  test::RecordingLog log;
  Gate gate{config, tokens, clock, log};
  const auto guess_from = [&](const std::string& ip) {
    return std::get<HttpResponse>(gate.admit_link({.peer = {ip}}, "wrong")).status;
  };
  for (int guess = 0; guess < 10; ++guess) EXPECT_EQ(guess_from("a"), HttpStatus::unauthorised);
  for (int guess = 0; guess < 10; ++guess) EXPECT_EQ(guess_from("a"), HttpStatus::too_many_attempts);
  EXPECT_EQ(guess_from("b"), HttpStatus::unauthorised);
  EXPECT_THAT(log.lines, SizeIs(1));
  for (int other = 0; other < 300; ++other) guess_from(std::to_string(other));
  EXPECT_EQ(guess_from("new"), HttpStatus::too_many_attempts) << "more addresses give no more guesses";
  clock.advance(1min);
  EXPECT_EQ(guess_from("a"), HttpStatus::unauthorised);
}

TEST(GatewayConnections, ARequestHasTenSecondsAndAStreamHasNoLimit) {
  test::ManualLoop loop;
  Connections connections{loop, false};
  std::array<int, 2> ends{};
  ASSERT_EQ(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()), 0);
  const hal::FileDescriptor server{ends[0]};
  const hal::FileDescriptor client{ends[1]};
  const auto& slow = connections.add(server.get());
  auto& stream = connections.add(hal::no_fd);
  stream.stage = Connections::Stage::served;

  std::string said(200, ' ');
  loop.run_for(10s - 1ns);
  EXPECT_EQ(::recv(client.get(), said.data(), said.size(), 0), -1);
  loop.run_for(1ns);
  ::recv(client.get(), said.data(), said.size(), 0);
  EXPECT_THAT(said, StartsWith("HTTP/1.1 408 "));
  EXPECT_EQ(slow.stage, Connections::Stage::dropped);
  EXPECT_EQ(stream.stage, Connections::Stage::served);
}

LoadedConfig config_with(const std::string& web) {
  const test::Scratch scratch;
  return load_config(scratch.write("gateway.yaml", "version: 1\n" + web));
}

TEST(GatewayConfig, ListensOnLoopbackUnlessToldAndWarnsOfANetworkWithoutTls) {
  for (const auto* nothing : {"", "web:", "web: {listen: 'localhost:8080'}"}) {
    const auto loaded = config_with(nothing);
    EXPECT_EQ(loaded.web->url(), "http://127.0.0.1:8080");
    EXPECT_EQ(loaded.errors.size() + loaded.warnings.size(), 0U);
  }
  const auto open = config_with("web: {listen: '[::]:81', hosts: cabinet.example}");
  EXPECT_EQ(open.web->url(), "http://cabinet.example:81");
  EXPECT_THAT(open.warnings, ElementsAre(HasSubstr("without TLS")));
  EXPECT_THAT(load_config(STERILD_SOURCE_DIR "/config/gateway.yaml").errors, IsEmpty());
}

TEST(GatewayConfig, NamesThePlaceAndTheCauseOfEachError) {
  for (const std::string listen :
       {"8080", "0.0.0.0", "0:8080", "0.0.0.0:65536", "0.0.0.0:80x", "pi.local:80", "::1:80", "1.2.3.4:"})
    EXPECT_THAT(config_with("web: {listen: '" + listen + "'}").errors, ElementsAre(HasSubstr(":2:15: web.listen: ")))
        << listen;
  EXPECT_THAT(config_with("web: {hosts: ['http://pi']}").errors, ElementsAre(HasSubstr("only its name")));
  EXPECT_THAT(config_with("web: {hosts: [pi..]}").errors, ElementsAre(HasSubstr("is not a host")));
  EXPECT_THAT(config_with("web: {tls: {certificate: none.pem}}").errors,
              testing::UnorderedElementsAre(HasSubstr("none.pem"), HasSubstr("web.tls.key")));
  EXPECT_THAT(config_with("wbe: {}").errors, ElementsAre(HasSubstr("did you mean")));
}

TEST(GatewayConfig, APublicAddressAndATargetAreCheckedWithoutRepeatingASecret) {
  EXPECT_EQ(config_with("web: {url: ' HTTPS://Lab.example:443/a/b// '}").web->url(), "https://lab.example/a/b");
  for (const auto& [yaml, error] : std::vector<std::pair<std::string, std::string>>{
           {"web: {url: lab.example/a}", "must begin with https://"},
           {"web: {url: 'http://lab.example:0/'}", "no port from 1"},
           {"web: {url: 'http://lab.example/?a'}", "a plain path"},
           {"notify: {ntfy: 'https://ntfy.example'}", "must end in a topic"},
           {"notify: {ntfy: 'https://ntfy.example/hidden topic'}", "no space"},
           {"notify: {ntfy: 'ftp://ntfy.example/hidden'}", "must begin with"},
           {"notify: {ntfy: 'https://n.example/hidden', when: [finished]}", "unfinished"},
           {"notify: {ntfy: 'https://n.example/hidden', when: []}", "leave it out"},
           {"notify: [{ntfy: 'https://n.example/hidden'}, {ntfy: 'https://n.example/hidden/'}]", "the same address"},
           {"notify: {webhook: 'https://lims.example/hidden'}", "whsec_"},
           {"notify: {when: done}", "`ntfy` or `webhook`"}}) {
    EXPECT_THAT(config_with(yaml).errors, ElementsAre(AllOf(HasSubstr(error), Not(HasSubstr("hidden"))))) << yaml;
  }
}

TEST(GatewayHosts, AvahisNumberedNamesAreOursAndNoOthers) {
  for (const auto* host : {"uv.local", "uv-2.local", "uv-31.local"}) EXPECT_TRUE(is_local_name(host, "uv")) << host;
  EXPECT_TRUE(is_local_name("lab-3.local", "lab-2"));
  for (const auto* host : {"uv-.local", "uv-x.local", "uv2.local", "uv-2.local.example", "uv-2", "-2.local", ".local"})
    EXPECT_FALSE(is_local_name(host, "uv")) << host;
}

}  // namespace
}  // namespace sterild::gateway
