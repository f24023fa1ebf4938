#include "daemon/sterilctl/verify_backup.hpp"

#include "daemon/sterilctl/child.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {

protocol::Verification verify_backup(const std::filesystem::path& file, const std::optional<std::string>& against) {
  std::vector<std::string> command{own_daemon(), "--json", "--verify", std::filesystem::absolute(file)};
  if (against) command.insert(command.end(), {"--against", *against});
  const auto output = Child{command}.wait().output;
  if (!output.starts_with('{')) throw std::runtime_error{std::string{text::trimmed(output)}};
  return json::read<protocol::Verification>(json::Value::parse(output));
}

}  // namespace sterild::cli
