#include <fmt/core.h>

#include "daemon/api/filters.hpp"
#include "daemon/api/methods.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {

void add_backup_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                        records::BackupWatch& watch, const settings::Settings& settings,
                        const std::filesystem::path& state_dir) {
  namespace methods = protocol::methods;
  dispatcher.add(methods::backup, [&](protocol::BackupRequest request, const rpc::Call<protocol::BackupPiece>& call) {
    const auto age = keeper.lamp_age();
    const auto& cabinet_id = recorder.settings_in_force().cabinet_id;
    const records::Origin origin{cabinet_id, fmt::format("a backup of {} (id {}), made at {} with {} lamp hours",
                                                         text::quote(settings.cabinet_name()), cabinet_id,
                                                         format_utc(std::chrono::system_clock::now()),
                                                         age ? fmt::format("{:.1f}", in_hours(*age)) : "unknown")};
    recorder.back_up(
        request.id, origin,
        [call](std::int64_t id, const records::Backup::Piece& piece) {
          call.succeed({id, to_hexadecimal(piece.bytes), piece.is_last});
        },
        [call](const Refused& refused) { call.fail(refused); });
  });
  dispatcher.add(methods::backup_plan,
                 [&settings, state_dir](protocol::NoParameters /*none*/, const rpc::Call<protocol::BackupPlan>& call) {
                   const auto& backup = settings.backup;
                   if (!backup) return call.succeed({});
                   call.succeed({backup->to, backup->keep,
                                 backup->may_be_on_same_disk ? std::nullopt : std::optional{state_dir.string()}});
                 });
  dispatcher.add(methods::backup_end,
                 [&](const protocol::BackupResult& result, const rpc::Call<protocol::NoParameters>& call) {
                   watch.take(result.ok, checked_line("detail", result.detail, 2000).value_or(""), call.actor());
                   call.succeed({});
                 });
}

}  // namespace sterild
