#include "daemon/proof/checkpoint.hpp"

#include <fmt/core.h>

#include <array>
#include <fstream>
#include <sstream>

#include "daemon/values/dates.hpp"
#include "daemon/values/hexadecimal.hpp"
#include "daemon/values/normalised_text.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::proof {
namespace {

constexpr std::string_view marker = "sterild-checkpoint.1.";

std::string signed_part(const Checkpoint& checkpoint) {
  return fmt::format("{}{}.{}.{}.{}.{}.", marker, checkpoint.cabinet, checkpoint.entries, format_utc(checkpoint.at),
                     to_hexadecimal(checkpoint.hash), to_hexadecimal(checkpoint.key.bytes));
}

std::optional<Checkpoint> parsed_checkpoint(const std::string& after_marker) try {
  std::array<std::string, 6> parts;
  std::istringstream words{after_marker};
  for (auto& part : parts) std::getline(words, part, '.');
  const auto& [cabinet, entries, time, hash, key, signature] = parts;
  Checkpoint found{cabinet,
                   std::stoll(entries),
                   parse_utc(time),
                   from_hexadecimal(hash),
                   {from_hexadecimal(key)},
                   from_hexadecimal(signature.substr(0, 2 * SigningKey::signature_size))};
  const bool is_sound = found.entries >= 0 && found.entries <= protocol::highest_id && text::is_printable(cabinet);
  return is_sound && found.key.has_signed(signed_part(found), found.signature) ? std::optional{found} : std::nullopt;
} catch (const std::logic_error& /*malformed*/) {
  return std::nullopt;
}

// A report has its checkpoint at the top, so that a report of any length can be given.
std::string beginning_of(const std::filesystem::path& file) {
  std::string bytes(std::size_t{64} * 1024, '\0');
  std::ifstream stream{file, std::ios::binary};
  if (const int error_number = errno; !stream) throw hal::failure(error_number, "read " + file.string());
  bytes.resize(static_cast<std::size_t>(stream.read(bytes.data(), std::ssize(bytes)).gcount()));
  return bytes;
}

}  // namespace

void Checkpoint::sign(const SigningKey& signer) {
  at = std::chrono::floor<std::chrono::seconds>(at);
  key = signer.public_key();
  signature = signer.sign(signed_part(*this));
}

std::string Checkpoint::text() const { return signed_part(*this) + to_hexadecimal(signature); }

protocol::Checkpoint Checkpoint::described() const { return {cabinet, entries, at, key.fingerprint(), text()}; }

Checkpoint checkpoint_in(std::string_view text) {
  constexpr std::size_t longest = 512;
  std::string joined{text};
  std::erase_if(joined, [](char byte) { return byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n'; });
  const auto at = joined.find(marker);
  if (at == std::string::npos)
    throw std::invalid_argument{
        "it has no checkpoint; give a backup, an export, a period's report or a checkpoint's text"};
  const auto found = parsed_checkpoint(joined.substr(at + marker.size(), longest));
  if (!found)
    throw std::invalid_argument{"its checkpoint does not match its own signature; it was altered or cut short"};
  return *found;
}

Checkpoint checkpoint_named(const std::string& given,
                            const std::function<std::string(const std::filesystem::path&)>& of_backup) try {
  std::error_code unknown;
  if (given.find(marker) != std::string::npos && !std::filesystem::exists(given, unknown)) return checkpoint_in(given);
  const auto bytes = beginning_of(std::filesystem::is_directory(given, unknown) ? given + "/checkpoint" : given);
  if (bytes.starts_with("SQLite format 3")) return checkpoint_in(of_backup(given));
  // Any one of several might be the forger's own. A report repeats its checkpoint, for the sake of paper.
  const auto content = normalised_text(bytes).value_or("");
  if (content.find(marker) != content.rfind(marker) && content.find(R"(<meta name="checkpoint")") == std::string::npos)
    throw std::invalid_argument{"it has several checkpoints; give one, from before the time that you doubt"};
  return checkpoint_in(content);
} catch (const std::invalid_argument& wrong) {
  throw std::runtime_error{fmt::format("{}: {}", text::quote(given), wrong.what())};
}

}  // namespace sterild::proof
