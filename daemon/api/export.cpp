#include "daemon/api/export.hpp"

#include <fmt/core.h>

#include "daemon/api/filters.hpp"
#include "daemon/reports/csv.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/reports/report.hpp"
#include "daemon/values/hexadecimal.hpp"

namespace sterild {
namespace {

using records::Database;

class StoredSource final : public reports::RecordSource {
 public:
  explicit StoredSource(Database& database) : database_{database} {}

  protocol::Page<protocol::CycleRecord> page(const protocol::HistoryRequest& request) override {
    return cycles_page(database_, filter_for(request));
  }
  protocol::Page<protocol::EventRecord> page(const protocol::EventsRequest& request) override {
    return events_page(database_, filter_for(request));
  }

 private:
  Database& database_;
};

template <typename Record, typename Piece, typename Request>
auto csv_of(Request request, const protocol::Info& cabinet) {
  return [request, cabinet, heading = reports::csv_heading<Record>(true)](Database& database) mutable {
    StoredSource source{database};
    Piece piece{heading};
    piece.has_more =
        visit_page(source, request, [&](const Record& record) { piece.bytes += reports::csv_line(record, cabinet); });
    heading.clear();
    return piece;
  };
}

}  // namespace

Export::Export(protocol::PageRequest period, reports::Subject cabinet)
    : period_{std::move(period)}, cabinet_{std::move(cabinet)} {}

protocol::ExportPiece Export::step(Database& database, records::Store& store) {
  if (!is_planned_) verifier_.set_has_unsaved(store.has_unsaved());
  if (!verifier_.step(database, store.checkpoint()).done) return {};
  if (!is_planned_) plan_files(database, store.key());
  if (files_.empty()) return {.done = true, .verification = verifier_.result()};

  const auto name = files_.front().name;
  const auto [bytes, has_more] = files_.front().next(database);
  hash_.add(bytes);
  if (!has_more) {
    const auto hash = std::exchange(hash_, {}).finish();
    if (!name.starts_with("manifest")) manifest_ += fmt::format("{}  {}\n", to_hexadecimal(hash), name);
    files_.pop_front();
  }
  return {.file = name, .hex = to_hexadecimal(bytes)};
}

void Export::plan_files(Database& database, const proof::SigningKey& key) {
  StoredSource stored{database};
  const reports::Period period{stored, period_, period_};
  const auto tests = events_page(database, {.limit = 1, .kind = std::string{protocol::selftest_event}}).records;
  if (!tests.empty()) cabinet_.selftest = tests.front();
  cabinet_.lamp.decline = lamp_decline(database);
  const auto seal = records::Seal::parse(records::stored_seal(database));
  if (seal) cabinet_.checkpoint = seal->end.described();

  const auto whole = [](std::string text) {
    return [piece = Piece{std::move(text)}](Database& /*unused*/) { return piece; };
  };
  const auto report = [made = reports::PeriodReport{period, cabinet_,
                                                    verifier_.result().ok ? "" : cabinet_.say("report.not_verified")}](
                          Database& records) mutable {
    StoredSource source{records};
    auto bytes = made.next(source);
    return Piece{std::move(bytes), !made.is_done()};
  };
  const auto settings = [filter = filter_for(period.cycles), after = std::int64_t{0}](Database& records) mutable {
    const auto found = next_settings_of_period(records, filter, after);
    if (found) after = *found->id;
    return found ? Piece{reports::settings_table(*found) + "\n\n", true} : Piece{};
  };
  files_ = {{"README.txt", whole(read_me(key))},
            {"cycles.csv", csv_of<protocol::CycleRecord, Piece>(period.cycles, cabinet_.info)},
            {"events.csv", csv_of<protocol::EventRecord, Piece>(period.events, cabinet_.info)},
            {"settings.txt", settings},
            {"commissioning.html", whole(reports::commissioning_report(cabinet_))},
            {"report.html", report},
            {"checkpoint", whole(seal ? seal->end.text() + '\n' : "")},
            {"signers", whole(fmt::format("{} {}\n", cabinet_.info.id, key.public_key().for_ssh()))},
            {"manifest", [this](Database& /*unused*/) { return Piece{manifest_}; }},
            {"manifest.sig", [this, &key](Database& /*unused*/) { return Piece{key.sign_for_ssh(manifest_)}; }}};
  is_planned_ = true;
}

std::string Export::read_me(const proof::SigningKey& key) const {
  const auto& verification = verifier_.result();
  return fmt::format(
      R"({alarm}Records of the UV-C cabinet {name} (id {id}), from {since} to {until}.{simulated}

To check that no file has been altered since the cabinet made it, run these in this folder:

    ssh-keygen -Y verify -f signers -I {id} -n sterild -s manifest.sig < manifest
    sha256sum --check manifest
    ssh-keygen -l -f signers

The first must say "Good", and the second "OK" for every file. The third prints the key's fingerprint,
{fingerprint}. Compare it with one that you were given beforehand,
since anyone can sign a folder with a key of their own.

cycles.csv          The cycles that have ended, with times in UTC. Only the outcome "completed" is a whole cycle.
events.csv          Pauses, stops, faults, notes, changes of the settings, commissionings and checks.
settings.txt        The settings, by the number that each cycle gives in its column "settings".
commissioning.html  The commissioning as it stands now. Those that applied to the cycles are among the events.
report.html         The period, ready to print.
checkpoint          Keep this. `sterilctl verify --against` it shows whether these records are rewritten later.

The cabinet checked all its records as it made this folder:

{verification}

The signature proves neither the time nor the dose, and whoever has the cabinet's card has its key.
sterild claims conformity with no regulation.
)",
      fmt::arg("alarm", verification.ok ? "" : "THESE RECORDS FAILED VERIFICATION. The findings are below.\n\n"),
      fmt::arg("name", reports::printable(cabinet_.info.name)), fmt::arg("id", cabinet_.info.id),
      fmt::arg("since", period_.since.value_or("the first")), fmt::arg("until", period_.until.value_or("the latest")),
      fmt::arg("simulated", cabinet_.simulated ? "\nSIMULATED: no real lamp shone." : ""),
      fmt::arg("fingerprint", key.public_key().fingerprint()),
      fmt::arg("verification", reports::verification_words(verification)));
}

}  // namespace sterild
