#pragma once

#include <openssl/evp.h>

#include <memory>
#include <new>
#include <string>

#include "common/base/text.h"

namespace enlist::feed {

class Sha256 {
 public:
  Sha256() {
    if (state_ == nullptr || EVP_DigestInit(state_.get(), EVP_sha256()) != 1)
      throw std::bad_alloc();
  }

  Sha256& Add(absl::string_view octets) {
    EVP_DigestUpdate(state_.get(), octets.data(), octets.size());
    return *this;
  }

  // In hex.
  std::string Finish() {
    unsigned char digest[32];
    EVP_DigestFinal(state_.get(), digest, nullptr);
    return Hex({reinterpret_cast<const char*>(digest), sizeof digest});
  }

 private:
  std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> state_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

}  // namespace enlist::feed
