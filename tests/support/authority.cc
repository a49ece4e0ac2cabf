#include "tests/support/authority.h"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <stdexcept>

namespace enlist::testing {
namespace {

std::shared_ptr<EVP_PKEY> NewKey() { return {EVP_EC_gen("P-256"), EVP_PKEY_free}; }

std::shared_ptr<X509> Unsigned(EVP_PKEY* key, const std::string& common_name, int days,
                               int extension_id, const std::string& extension_value) {
  std::shared_ptr<X509> cert(X509_new(), X509_free);
  X509_set_version(cert.get(), X509_VERSION_3);
  X509_set_pubkey(cert.get(), key);
  X509_time_adj_ex(X509_getm_notBefore(cert.get()), -7, 0, nullptr);
  X509_time_adj_ex(X509_getm_notAfter(cert.get()), days, 0, nullptr);
  X509_NAME_add_entry_by_txt(X509_get_subject_name(cert.get()), "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>(common_name.c_str()), -1, -1,
                             0);
  X509_EXTENSION* extension =
      X509V3_EXT_conf_nid(nullptr, nullptr, extension_id, extension_value.c_str());
  if (extension == nullptr) throw std::invalid_argument(extension_value);
  X509_add_ext(cert.get(), extension, -1);
  X509_EXTENSION_free(extension);
  return cert;
}

void Sign(X509* cert, const X509* issuer, EVP_PKEY* key) {
  X509_set_issuer_name(cert, X509_get_subject_name(issuer));
  X509_sign(cert, key, EVP_sha256());
}

template <typename Write, typename... Arguments>
std::string ToPem(Write write, Arguments... arguments) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> memory(BIO_new(BIO_s_mem()), BIO_free);
  write(memory.get(), arguments...);
  char* data = nullptr;
  const size_t size = BIO_get_mem_data(memory.get(), &data);
  return {data, size};
}

}  // namespace

Authority::Authority()
    : key_(NewKey()), cert_(Unsigned(key_.get(), "CA", 30, NID_basic_constraints, "CA:TRUE")) {
  Sign(cert_.get(), cert_.get(), key_.get());
}

std::string Authority::cert() const { return ToPem(PEM_write_bio_X509, cert_.get()); }

Authority::Pem Authority::Issue(const std::string& names, int days) const {
  const auto key = NewKey();
  const auto cert = Unsigned(key.get(), "writer", days, NID_subject_alt_name, names);
  Sign(cert.get(), cert_.get(), key_.get());
  return {ToPem(PEM_write_bio_X509, cert.get()),
          ToPem(PEM_write_bio_PrivateKey, key.get(), nullptr, nullptr, 0, nullptr, nullptr)};
}

}  // namespace enlist::testing
