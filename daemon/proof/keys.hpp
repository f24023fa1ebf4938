#pragma once

#include <string>
#include <string_view>

// Ed25519 keys and signatures, as raw bytes and in OpenSSH's forms.
namespace sterild::proof {

[[nodiscard]] std::string base64(std::string_view bytes);

struct PublicKey {
  static constexpr std::size_t size = 32;

  std::string bytes;

  [[nodiscard]] bool has_signed(std::string_view message, std::string_view signature) const;
  // `SHA256:...`, as `ssh-keygen -l` prints it.
  [[nodiscard]] std::string fingerprint() const;
  // `ssh-ed25519 AAAA...`
  [[nodiscard]] std::string for_ssh() const;

  bool operator==(const PublicKey&) const = default;
};

class SigningKey {
 public:
  static constexpr std::size_t seed_size = 32;
  static constexpr std::size_t signature_size = 64;

  // Throws std::invalid_argument if the seed has another size.
  explicit SigningKey(std::string_view seed);
  [[nodiscard]] static std::string new_seed();

  [[nodiscard]] const PublicKey& public_key() const { return public_key_; }
  [[nodiscard]] std::string sign(std::string_view message) const;
  // The text of a signature that `ssh-keygen -Y verify -n sterild` accepts for the file.
  [[nodiscard]] std::string sign_for_ssh(std::string_view file) const;

 private:
  std::string secret_;
  PublicKey public_key_;
};

}  // namespace sterild::proof
