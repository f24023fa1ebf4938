#include "daemon/proof/keys.hpp"

#include <sodium.h>

#include <stdexcept>

#include "daemon/proof/hash.hpp"

namespace sterild::proof {
namespace {

constexpr std::string_view ssh_algorithm = "ssh-ed25519";

std::string big_endian(std::size_t number) {
  std::string bytes;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) bytes += static_cast<char>(number >> shift);
  return bytes;
}

// SSH writes each string after its length.
std::string ssh_string(std::string_view bytes) { return big_endian(bytes.size()).append(bytes); }
std::string ssh_blob(std::string_view bytes) { return ssh_string(ssh_algorithm) + ssh_string(bytes); }

}  // namespace

std::string base64(std::string_view bytes) {
  std::string text(::sodium_base64_encoded_len(bytes.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
  ::sodium_bin2base64(text.data(), text.size(), bytes_of(bytes), bytes.size(), sodium_base64_VARIANT_ORIGINAL);
  text.pop_back();
  return text;
}

bool PublicKey::has_signed(std::string_view message, std::string_view signature) const {
  prepare_sodium();
  return bytes.size() == size && signature.size() == SigningKey::signature_size &&
         ::crypto_sign_verify_detached(bytes_of(signature), bytes_of(message), message.size(), bytes_of(bytes)) == 0;
}

std::string PublicKey::fingerprint() const {
  const auto padded = base64(Sha256{}.add(ssh_blob(bytes)).finish());
  return "SHA256:" + padded.substr(0, padded.find('='));
}

std::string PublicKey::for_ssh() const { return std::string{ssh_algorithm} + ' ' + base64(ssh_blob(bytes)); }

SigningKey::SigningKey(std::string_view seed)
    : secret_(crypto_sign_SECRETKEYBYTES, '\0'), public_key_{std::string(PublicKey::size, '\0')} {
  if (seed.size() != seed_size) throw std::invalid_argument{"it is not a key"};
  prepare_sodium();
  ::crypto_sign_seed_keypair(room_in(public_key_.bytes), room_in(secret_), bytes_of(seed));
}

std::string SigningKey::new_seed() {
  prepare_sodium();
  std::string seed(seed_size, '\0');
  ::randombytes_buf(seed.data(), seed.size());
  return seed;
}

std::string SigningKey::sign(std::string_view message) const {
  std::string signature(signature_size, '\0');
  ::crypto_sign_detached(room_in(signature), nullptr, bytes_of(message), message.size(), bytes_of(secret_));
  return signature;
}

// OpenSSH's PROTOCOL.sshsig defines the layout.
std::string SigningKey::sign_for_ssh(std::string_view file) const {
  constexpr std::size_t format_version = 1;
  constexpr std::size_t line_length = 76;
  std::string hash(crypto_hash_sha512_BYTES, '\0');
  ::crypto_hash_sha512(room_in(hash), bytes_of(file), file.size());
  const auto purpose = ssh_string("sterild") + ssh_string("") + ssh_string("sha512");
  const auto signature = sign("SSHSIG" + purpose + ssh_string(hash));
  const auto encoded = base64("SSHSIG" + big_endian(format_version) + ssh_string(ssh_blob(public_key_.bytes)) +
                              purpose + ssh_string(ssh_blob(signature)));
  std::string text = "-----BEGIN SSH SIGNATURE-----\n";
  for (std::size_t at = 0; at < encoded.size(); at += line_length) text += encoded.substr(at, line_length) + '\n';
  return text + "-----END SSH SIGNATURE-----\n";
}

}  // namespace sterild::proof
