#include "daemon/sterilctl/own_files.hpp"

#include "daemon/reports/wording.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "hal/files.hpp"

namespace sterild::cli {

void refuse_a_daemons_own_file(const std::filesystem::path& file) {
  std::error_code unknown;
  const auto real = std::filesystem::weakly_canonical(file, unknown);
  for (const std::string prefix : {"", "simulated-"}) {
    if (!hal::may_exist(real.parent_path() / (prefix + "safety.json"))) continue;
    for (const auto* name :
         {"records.db", "records.db-journal", "safety.json", "safety.json.spare", "safety.json.outdated",
          "last-ids.json", "last-ids.json.spare", "lines.json", "id", "signing-key"}) {
      if (real.filename() == prefix + name)
        throw Failure{Exit::refused, reports::printable(file.string()) + " is a daemon's own file; choose another"};
    }
  }
}

}  // namespace sterild::cli
