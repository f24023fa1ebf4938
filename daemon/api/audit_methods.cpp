#include <fmt/core.h>

#include "daemon/api/export.hpp"
#include "daemon/api/filters.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

namespace methods = protocol::methods;
using records::Database;
using records::Store;

auto refusing(const rpc::UntypedCall& call) {
  return [call](const Refused& refused) { call.fail(refused); };
}

// Long tasks, which their clients take a step further with each call. Only the records' worker looks into one.
template <typename Job>
class Jobs {
 public:
  [[nodiscard]] std::int64_t begin(std::shared_ptr<Job> job) {
    constexpr std::size_t most = 4;
    if (jobs_.size() == most)
      jobs_.erase(std::ranges::min_element(jobs_, {}, [](const auto& each) { return each.second.used; }));
    jobs_[++count_] = {std::move(job), ++uses_};
    return count_;
  }

  // `step` is given the job, the database and the store, and returns a result that has `id` and `done`.
  template <typename Result, typename Step>
  void advance(std::int64_t id, records::Recorder& recorder, const rpc::Call<Result>& call, const Step& step) {
    const auto found = jobs_.find(id);
    if (found == jobs_.end())
      throw Refused{refusals::stale, "that has ended, or was given up for four others; begin again"};
    found->second.used = ++uses_;
    recorder.ask_sealed<Result>(
        [job = found->second.job, step](Database& database, Store& store) -> Result {
          if (!store.checkpoint() && is_unsealed(database))
            throw std::runtime_error{"they could not be sealed; see `sterilctl status`"};
          return step(*job, database, store);
        },
        [this, id, call](Result result) {
          if (result.done) jobs_.erase(id);
          result.id = id;
          call.succeed(result);
        },
        refusing(call));
  }

 private:
  struct Held {
    std::shared_ptr<Job> job;
    std::int64_t used = 0;
  };

  std::map<std::int64_t, Held> jobs_;
  std::int64_t count_ = 0;
  std::int64_t uses_ = 0;
};

void add_note(records::Recorder& recorder, const protocol::Note& note, const rpc::Call<protocol::EventRecord>& call) {
  const auto words = checked_line("text", std::string{text::trimmed(note.text)}, 1000);
  if (!note.cycle) throw rpc::bad_parameter("cycle", "is missing");
  if (!words) throw rpc::bad_parameter("text", "is empty");
  const auto id = *note.cycle;
  recorder.ask([id](Database& database) { return database.value<bool>("SELECT 1 FROM cycles WHERE id = ?", id); },
               [&recorder, id, words, call, by = call.actor()](std::optional<bool> exists) {
                 if (!exists) return call.fail(no_such_cycle(id));
                 recorder.save_event_first(
                     "note", *words, by, [call](const auto& event) { call.succeed(event); }, refusing(call), id);
               },
               refusing(call));
}

// The settings in force are known even while the records can't be read or written.
void tell_settings_in_force(records::Recorder& recorder, const rpc::Call<protocol::SettingsRecord>& call) {
  const auto own = recorder.settings_in_force();
  recorder.ask([](Database& database) { return stored_settings(database, std::nullopt); },
               [own, call](const std::optional<protocol::SettingsRecord>& stored) {
                 call.succeed(stored && stored->values.line() == own.values.line() ? *stored : own);
               },
               [own, call](const Refused& /*refused*/) { call.succeed(own); });
}

void tell_settings(records::Recorder& recorder, protocol::SettingsRequest request,
                   const rpc::Call<protocol::SettingsRecord>& call) {
  using Answer = std::variant<protocol::SettingsRecord, Refused>;
  if (request.cycle && request.id) throw rpc::bad_parameter("id", "can't go with a cycle");
  if (!request.cycle && !request.id) return tell_settings_in_force(recorder, call);
  const auto look_up = [request](Database& database) -> Answer {
    auto id = request.id;
    if (const auto cycle = request.cycle) {
      auto row = database.query("SELECT settings FROM cycles WHERE id = ?", *cycle);
      if (!row.next_row()) return no_such_cycle(*cycle);
      row.read(id);
      if (!id)
        return Refused{refusals::not_recorded, fmt::format("cycle {} is from a release that kept no settings", *cycle)};
    }
    if (const auto found = stored_settings(database, id)) return *found;
    return Refused{refusals::not_recorded, fmt::format("the records have no settings {}", *id)};
  };
  recorder.ask(
      look_up,
      [call](const Answer& answer) {
        const auto* refused = std::get_if<Refused>(&answer);
        refused != nullptr ? call.fail(*refused) : call.succeed(std::get<protocol::SettingsRecord>(answer));
      },
      refusing(call));
}

}  // namespace

void add_audit_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                       Cabinet& cabinet, const settings::Settings& settings) {
  dispatcher.add(methods::note, std::bind_front(&add_note, std::ref(recorder)));
  dispatcher.add(methods::settings, std::bind_front(&tell_settings, std::ref(recorder)));
  dispatcher.add(methods::checkpoint,
                 [&](protocol::NoParameters /*none*/, const rpc::Call<protocol::LatestCheckpoint>& call) {
                   recorder.ask([](Database& database) { return records::Seal::parse(records::stored_seal(database)); },
                                [call](const std::optional<records::Seal>& seal) {
                                  call.succeed({seal ? std::optional{seal->end.described()} : std::nullopt});
                                },
                                refusing(call));
                 });

  dispatcher.add(methods::verify,
                 [&recorder, jobs = std::make_shared<Jobs<records::Verifier>>()](
                     const protocol::VerifyRequest& request, const rpc::Call<protocol::Verification>& call) {
                   const auto against = rpc::parsed("against", request.against, proof::checkpoint_in);
                   jobs->advance(request.id ? *request.id : jobs->begin(std::make_shared<records::Verifier>(against)),
                                 recorder, call, [](records::Verifier& verifier, Database& database, Store& store) {
                                   verifier.set_has_unsaved(store.has_unsaved());
                                   return verifier.step(database, store.checkpoint());
                                 });
                 });

  const auto begin_export = [&](const protocol::ExportRequest& request) {
    const protocol::PageRequest period{.since = request.since, .until = request.until};
    static_cast<void>(filter_for(protocol::HistoryRequest{period}));  // refuses a wrong date at once
    return std::make_shared<Export>(
        period,
        reports::Subject{.info = {STERILD_VERSION, settings.cabinet_name(), recorder.settings_in_force().cabinet_id},
                         .simulated = cabinet.status().simulated,
                         .lamp = wear_of(keeper.usage(), settings.lamp, {}),
                         .say = Phrases{request.language.value_or(settings.language)},
                         .dose = dose_state(keeper, cabinet, settings)});
  };
  dispatcher.add(methods::export_records, [&recorder, begin_export, jobs = std::make_shared<Jobs<Export>>()](
                                              const protocol::ExportRequest& request,
                                              const rpc::Call<protocol::ExportPiece>& call) {
    jobs->advance(request.id ? *request.id : jobs->begin(begin_export(request)), recorder, call,
                  [](Export& folder, Database& database, Store& store) { return folder.step(database, store); });
  });
}

}  // namespace sterild
