#pragma once

#include <sodium/crypto_generichash.h>
#include <sodium/crypto_hash_sha256.h>

#include <string>
#include <string_view>

// Each hash is given as its 32 raw bytes.
namespace sterild::proof {

// For the chain, since it is the quickest that libsodium has.
class Blake2b {
 public:
  Blake2b();
  Blake2b& add(std::string_view bytes);
  [[nodiscard]] std::string finish();

 private:
  crypto_generichash_state state_{};
};

// For what stock tools must check.
class Sha256 {
 public:
  Sha256();
  Sha256& add(std::string_view bytes);
  [[nodiscard]] std::string finish();

 private:
  crypto_hash_sha256_state state_{};
};

// libsodium's view of a string.
[[nodiscard]] inline const unsigned char* bytes_of(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}
[[nodiscard]] inline unsigned char* room_in(std::string& text) { return reinterpret_cast<unsigned char*>(text.data()); }

// Call this before any other function of libsodium's.
void prepare_sodium();

}  // namespace sterild::proof
