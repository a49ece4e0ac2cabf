// h2load cannot show a client certificate, so this puts mutual TLS around its connections.
#pragma once

#include <string>
#include <thread>

#include "tests/support/process.h"

namespace enlist::bench {

class TlsRelay {
 public:
  // `folder` has the files cert and key.
  TlsRelay(const std::string& target, const std::string& folder);

  const std::string address = testing::NewAddress();

 private:
  std::jthread thread_;
};

}  // namespace enlist::bench
