#include "daemon/sterilctl/daily_backup.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <map>

#include "daemon/sterilctl/verify_backup.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "hal/error.hpp"
#include "hal/mounts.hpp"

namespace sterild::cli {
namespace {

using std::filesystem::path;

std::optional<dev_t> file_system_of(const path& place) {
  struct stat status {};
  return ::stat(place.c_str(), &status) == 0 ? std::optional{status.st_dev} : std::nullopt;
}

// A mount point with nothing mounted on it is an ordinary directory of the cabinet's own card.
void prepare_target(const path& target, const std::optional<std::string>& state_dir) {
  const auto there = file_system_of(target) ? target : (target / "").parent_path().parent_path();
  const auto file_system = file_system_of(there);
  if (!file_system) throw hal::Error{fmt::format("{} is missing; plug its disk in, and mount it", there.string())};
  if (state_dir && (file_system == file_system_of("/") || file_system == file_system_of(*state_dir))) {
    throw hal::Error{fmt::format(
        "{} is on the cabinet's own disk; mount the backups' disk there, or set backup.same_disk", target.string())};
  }
  if (state_dir &&
      hal::volatile_file_system(canonical(there), hal::read_file("/proc/self/mountinfo", std::size_t{1} << 22U)))
    throw hal::Error{fmt::format("{} is only in memory; mount the backups' disk there", target.string())};
  if (std::error_code error; !create_directory(target, error) && error)
    throw hal::failure(error.value(), "make the directory " + target.string());
}

// The cabinet's daily backups, by their serial numbers. A date can't order them, since the clock may have been wrong.
std::map<std::int64_t, path> backups_in(const path& target, const std::string& prefix) {
  std::map<std::int64_t, path> backups;
  for (const auto& entry : std::filesystem::directory_iterator{target}) {
    const auto name = entry.path().filename().string();
    auto shape = name.substr(std::min(prefix.size(), name.size()));
    std::ranges::replace_if(
        shape, [](char each) { return each >= '0' && each <= '9'; }, '0');
    if (name.starts_with(prefix) && shape == "000000-0000-00-00.db")
      backups.emplace(std::stoll(name.substr(prefix.size())), entry.path());
  }
  return backups;
}

// What is verified must come from the disk, and not from the kernel's memory of what was written.
protocol::Verification verify_from_disk(const path& file) {
  if (const hal::FileDescriptor opened{::open(file.c_str(), O_RDONLY | O_CLOEXEC)}; opened)
    ::posix_fadvise(opened.get(), 0, 0, POSIX_FADV_DONTNEED);
  return verify_backup(file);
}

// After a loss or a restore, an old backup may be the only copy of some records.
bool holds_all_of(const path& newest, const path& old) try {
  return verify_backup(newest, old.string()).ok;
} catch (const std::runtime_error& /*unreadable*/) {
  return false;
}

}  // namespace

std::int64_t fetch_backup(client::Client& client, hal::WholeFile& file) {
  std::int64_t size = 0;
  for (protocol::BackupPiece piece; !piece.done;) {
    piece = client.call(protocol::methods::backup, {piece.id != 0 ? std::optional{piece.id} : std::nullopt}).typed();
    const auto bytes = from_hexadecimal(piece.hex);
    file.append(bytes);
    size += std::ssize(bytes);
  }
  return size;
}

// A copy that fails its verification keeps its first name, so it never takes a good one's place, and the next replaces
// it.
std::string make_daily_backup(client::Client& client, const protocol::BackupPlan& plan) {
  const path target{plan.to.value()};
  prepare_target(target, plan.apart_from);
  // Another run would use the same names. Some network shares can't lock, and then this goes on without.
  const hal::FileDescriptor turn{::open(target.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
  ::flock(turn.get(), LOCK_EX);
  const auto prefix = fmt::format("sterild-{}-", client.call(protocol::methods::info).id);
  const auto unverified = target / (prefix + "unverified.db");
  hal::WholeFile file{unverified};
  fetch_backup(client, file);
  file.finish();
  const auto verification = verify_from_disk(unverified);
  if (!verification.ok) {
    throw hal::Error{fmt::format("{} does not verify: {}; run `sterilctl verify`", unverified.string(),
                                 verification.flaws.at(0).message)};
  }

  auto older = backups_in(target, prefix);
  const auto newest = target / fmt::format("{}{:06}-{}.db", prefix, older.empty() ? 1 : older.rbegin()->first + 1,
                                           format_local(std::chrono::system_clock::now()).substr(0, 10));
  hal::rename_durably(unverified, newest);
  auto done = fmt::format("{}, with {} entries", newest.string(), verification.checkpoint.value().entries);
  for (; std::ssize(older) >= std::max<std::int64_t>(plan.keep, 1); older.erase(older.begin())) {
    const auto& old = older.begin()->second;
    if (holds_all_of(newest, old)) {
      remove(old);
    } else {
      const auto kept = path{old}.replace_extension(".kept.db");
      hal::rename_durably(old, kept);
      done += fmt::format("; {} is kept, as it may have records that this lacks", kept.filename().string());
    }
  }
  return done;
}

}  // namespace sterild::cli
