#include "daemon/proof/hash.hpp"

#include <sodium/core.h>

#include <stdexcept>

namespace sterild::proof {

void prepare_sodium() {
  static const int result = ::sodium_init();
  if (result < 0) throw std::runtime_error{"libsodium can't start"};
}

Blake2b::Blake2b() {
  prepare_sodium();
  ::crypto_generichash_init(&state_, nullptr, 0, crypto_generichash_BYTES);
}

Blake2b& Blake2b::add(std::string_view bytes) {
  ::crypto_generichash_update(&state_, bytes_of(bytes), bytes.size());
  return *this;
}

std::string Blake2b::finish() {
  std::string hash(crypto_generichash_BYTES, '\0');
  ::crypto_generichash_final(&state_, room_in(hash), hash.size());
  return hash;
}

Sha256::Sha256() { ::crypto_hash_sha256_init(&state_); }

Sha256& Sha256::add(std::string_view bytes) {
  ::crypto_hash_sha256_update(&state_, bytes_of(bytes), bytes.size());
  return *this;
}

std::string Sha256::finish() {
  std::string hash(crypto_hash_sha256_BYTES, '\0');
  ::crypto_hash_sha256_final(&state_, room_in(hash));
  return hash;
}

}  // namespace sterild::proof
