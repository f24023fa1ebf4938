#pragma once

#include <filesystem>
#include <functional>

#include "daemon/proof/keys.hpp"
#include "daemon/protocol/audit.hpp"

namespace sterild::proof {

// The end of the chain, as a cabinet has signed it. Its text is one word, which survives HTML, JSON and paper:
//
//   sterild-checkpoint.1.CABINET.ENTRIES.TIME.HASH.KEY.SIGNATURE
struct Checkpoint {
  std::string cabinet;
  std::int64_t entries = 0;
  WallTime at;
  std::string hash;  // of the last entry
  PublicKey key;
  std::string signature;  // of the text before it

  void sign(const SigningKey& signer);
  [[nodiscard]] std::string text() const;
  [[nodiscard]] protocol::Checkpoint described() const;

  bool operator==(const Checkpoint&) const = default;
};

// The first checkpoint in the text, which may have been broken over several lines. Throws std::invalid_argument if
// there is none, or if it does not match its signature.
[[nodiscard]] Checkpoint checkpoint_in(std::string_view text);

// The checkpoint that a person means by `given`: its own text, a text file that has one, an export's folder, or a
// backup, whose checkpoint's text `of_backup` reads. Throws std::runtime_error, which names the cause.
[[nodiscard]] Checkpoint checkpoint_named(const std::string& given,
                                          const std::function<std::string(const std::filesystem::path&)>& of_backup);

}  // namespace sterild::proof
