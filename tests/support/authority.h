// A certificate authority for one test.
#pragma once

#include <memory>
#include <string>

struct evp_pkey_st;
struct x509_st;

namespace enlist::testing {

class Authority {
 public:
  struct Pem {
    std::string cert, key;
  };

  Authority();

  std::string cert() const;
  // `names` is such as "DNS:localhost,URI:spiffe://core/noc". The common name is always "writer".
  // The certificate has been valid for a week, and expires in `days`.
  Pem Issue(const std::string& names, int days = 1) const;

 private:
  std::shared_ptr<evp_pkey_st> key_;
  std::shared_ptr<x509_st> cert_;
};

}  // namespace enlist::testing
