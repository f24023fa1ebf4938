#include <random>
#include <sstream>

#include "displays/lt7688/codec.hpp"
#include "displays/lt7688/gb2312.hpp"
#include "displays/lt7688/model.hpp"
#include "tests/support/testing.hpp"

namespace sterild::lt7688 {
namespace {

Bytes from_hex(const std::string& hex) {
  std::istringstream words{hex};
  Bytes bytes;
  for (unsigned byte = 0; words >> std::hex >> byte;) bytes += static_cast<char>(byte);
  return bytes;
}

// Python's binascii.crc_hqx gave the CRCs that are not published.
Bytes frame(const std::string& hex) { return from_hex("AA " + hex + " E4 1B 11 EE"); }

Bytes body_of(const Command& command) {
  const auto bytes = encode(command);
  return bytes.substr(1, bytes.size() - 7);
}

TEST(TftCodec, ThePublishedFramesComeOutByteForByte) {
  EXPECT_EQ(encode({Op::picture, 0}), frame("80 00 1B 98"));
  EXPECT_EQ(encode({Op::picture, 1}), frame("80 01 0B B9"));
  EXPECT_EQ(encode({Op::picture, 4}), frame("80 04 5B 1C"));
  EXPECT_EQ(encode({Op::text, 1, Text{"1"}}), frame("C0 01 31 33 B4"));
  EXPECT_EQ(encode({Op::bar, 0, Amount{62}}), frame("B0 00 00 3E 26 4C"));
  EXPECT_EQ(encode({Op::bar, 0, Amount{50}}), frame("B0 00 00 32 E7 C0"));
}

TEST(TftCodec, EveryCommandOfTheSheetsTableHasItsForm) {
  std::size_t count = 0;
  const auto expect = [&](const std::string& codes, std::uint8_t item, const Parameters& parameters,
                          const std::string& rest) {
    for (const char code : from_hex(codes)) {
      EXPECT_EQ(body_of({static_cast<Op>(code), item, parameters}), code + from_hex(rest)) << codes;
      ++count;
    }
  };
  expect("80 8A 81 84 82 88 89 D8 D9 DB B4 A0 A1 A2 A3 94 95 9A B8", 0x87, {}, "87");
  expect("E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 EA EB EC ED EE EF F0 F1 F2 F3 F4 F5 F6", 7, {}, "07");
  expect("8E BC", 1, {}, "01");
  expect("86", 2, {}, "02");
  expect("BA", 15, {}, "0F");
  expect("9C", 0, {}, "00");
  expect("B9 BE BF 8B BD", 0, {}, "");
  expect("8F", 7, Placement{{799, 2}, true, 258}, "07 03 1F 00 02 01 01 02");
  expect("90 91", 7, Digits{"12.5"}, "07 31 32 2E 35");
  expect("B0 B1", 7, Amount{359}, "07 01 67");
  expect("DC", 7, Arc{90, 270}, "07 00 5A 01 0E");
  expect("DF 87", 7, Point{300, 479}, "07 01 2C 01 DF");
  expect("98 C0 C1 C2 C3 D0 D1 D2 D3", 7, Text{"a\r\xD6\xD0"}, "07 61 0D D6 D0");
  EXPECT_EQ(count, command_table().size());
}

TEST(TftCodec, WhatTheModuleWouldMisreadIsRefused) {
  const auto error = [](const Command& command) { return error_of([&] { return encode(command); }); };
  EXPECT_THAT(error({Op{0xDF}, 0, Point{0xE41B, 0x11EE}}), HasSubstr("end of a frame"));
  EXPECT_THAT(error({Op::text, 0, Text{"\xE4\x1B\x11\xEE"}}), HasSubstr("control character"));
  EXPECT_THAT(error({Op::text, 0, Text{Bytes(64, 'a')}}), HasSubstr("1 to 63 bytes"));
  EXPECT_THAT(error({Op::digits, 0, Digits{"1.2.3"}}), HasSubstr("one point"));
  EXPECT_THAT(error({Op::brightness, 16}), HasSubstr("0 to 15"));
  EXPECT_THAT(error({Op::bar, 0}), HasSubstr("not the parameters"));
  EXPECT_THAT(error({Op{0x5A}}), HasSubstr("not a command"));
}

TEST(TftCodec, TextGoesOutAsAsciiAndGb2312WithStandIns) {
  EXPECT_EQ(to_gb2312(U"a中Ж°\nb"), from_hex("61 D6 D0 A7 A8 A1 E3 0D 62"));
  EXPECT_EQ(to_gb2312(U"café ñ 😀\x1b"), "cafe n ??");
  EXPECT_EQ(from_gb2312(to_gb2312(U"Ёж µW")), U"Ёж μW");
}

TEST(TftCodec, EveryEventOfTheSheetsTableIsRead) {
  const auto read = [](const std::string& hex) { return Parser{}.feed(frame(hex)); };
  EXPECT_THAT(read("80 01 05 58 CE"), ElementsAre(Event{Reply{Op::picture, 1, Code::no_such_item}}));
  EXPECT_THAT(read("BE 00 5A 1E 41"), ElementsAre(Event{Reply{Op::ping, 0, Code::online}}));
  EXPECT_THAT(read("9C 02 00 6B 3A"), ElementsAre(Event{Reply{Op{0x9C}, 2, Code::done}}));
  EXPECT_THAT(read("A0 02 31 FD 8C"), ElementsAre(Event{Touch{Op::arm_button, 2, true}}));
  EXPECT_THAT(read("A2 03 30 B0 FC"), ElementsAre(Event{Touch{Op::arm_area, 3, false}}));
  EXPECT_THAT(read("9B 04 31 62 7E"), ElementsAre(Event{Touch{Op::icon, 4, true}}));
  EXPECT_THAT(read("94 01 63 CB 0D"), ElementsAre(Event{Slide{1, 99}}));
  EXPECT_THAT(read("9A 00 00 BF F8"), ElementsAre(Event{PoweredOn{Code::done}}));
  EXPECT_THAT(read("55 0A 50"), ElementsAre(Event{Busy{}}));

  Model module{{}, 9600};
  module.receive(encode({Op::version}), Instant{1h});
  EXPECT_THAT(Parser{}.feed(module.take_output(Instant{2h})), ElementsAre(Event{Version{"model", 9600, {800, 480}}}));
}

TEST(TftCodec, TheParserFindsEveryWholeFrameAmongNoiseInAnyPieces) {
  const auto good = frame("A2 03 31 A0 DD");
  std::mt19937 random{4};
  Parser parser;
  for (int round = 0; round < 2000; ++round) {
    auto damaged = good;
    auto& byte = damaged[random() % good.size()];
    byte = static_cast<char>(byte ^ static_cast<int>(1 + random() % 255));
    auto stream = damaged.substr(0, 1 + random() % good.size() + (round % 2 == 0 ? good.size() : 0)) + "\xAA";
    for (auto noise = random() % 80; noise > 0; --noise) stream += static_cast<char>(random());
    stream += good + good;

    std::vector<Event> events;
    for (std::size_t first = 0, count = 0; first < stream.size(); first += count) {
      count = 1 + random() % 30;
      for (const auto& event : parser.feed(stream.substr(first, count))) events.push_back(event);
    }
    std::erase(events, Event{Damaged{}});
    ASSERT_THAT(events, AllOf(SizeIs(2), Each(Event{Touch{Op::arm_area, 3, true}}))) << round;
  }
}

struct TftModel : testing::Test {
  std::vector<Event> heard() { return parser.feed(module.take_output(now += 1s)); }
  std::vector<Event> ask(const Command& command) {
    module.receive(encode(command), now);
    return heard();
  }
  std::vector<Event> tap(bool slides_off = false) {
    module.press({5, 5}, now);
    module.lift(now, slides_off);
    return heard();
  }

  Instant now{1h};
  Parser parser;
  Model module{{{0x80, 0, {{0, 0}, {800, 480}}},
                {0xA2, 0, {{0, 0}, {9, 9}}},
                {0xA0, 0, {{0, 0}, {9, 9}}},
                {0xB0, 0, {{0, 20}, {100, 9}}}},
               2400};
};

TEST_F(TftModel, AnswersAtTheBaudRatesPace) {
  module.receive(encode({Op::ping}), now);
  EXPECT_THAT(parser.feed(module.take_output(now + 74ms)), IsEmpty());
  EXPECT_THAT(parser.feed(module.take_output(now + 78ms)), SizeIs(1));
}

TEST_F(TftModel, AFullScreenPictureDisarmsAndASlidOffButtonIsNotReleased) {
  ask({Op::arm_area, 0});
  EXPECT_THAT(tap(), SizeIs(2));
  ask({Op::picture, 0});
  EXPECT_THAT(tap(), IsEmpty());
  ask({Op::arm_button, 0});
  EXPECT_THAT(tap(true), ElementsAre(Event{Touch{Op::arm_button, 0, true}}));
}

TEST_F(TftModel, WhileOffItDropsAllButSwitchingOn) {
  ask({Op::power, 0});
  EXPECT_THAT(ask({Op::ping}), IsEmpty());
  EXPECT_THAT(ask({Op::power, 1}), SizeIs(1));
}

TEST_F(TftModel, RefusesWhatItLacksAndCatchesWhatADriverGetsWrong) {
  EXPECT_THAT(ask({Op::picture, 9}), ElementsAre(Event{Reply{Op::picture, 9, Code::no_such_item}}));
  module.receive(frame("80 00 1B 99"), now);
  EXPECT_THAT(heard(), ElementsAre(Event{Reply{Op::picture, 0, Code::bad_crc}}));
  ask({Op::bar, 0, Amount{101}});
  module.receive("\xAA\x80", now);
  now += 1s;
  ask({Op::ping});
  EXPECT_THAT(module.violations().first,
              ElementsAre("a bar longer than its item", "a frame was cut by 15 ms of silence"));

  Model quick{{}, 115200};
  quick.receive(encode({Op::ping}) + encode({Op::ping}), now);
  EXPECT_THAT(Parser{}.feed(quick.take_output(now + 1s)), Contains(Event{Busy{}}));
}

TEST(Lt7688, TheReplyToABufferCommandDoesNotEchoItsNumber) {
  EXPECT_EQ(verdict_on({Op::buffer, 1}, Reply{Op::buffer, 0, Code::done}), Code::done);
}

}  // namespace
}  // namespace sterild::lt7688
