// The addresses that flags and settings take, in gRPC's syntax.
#pragma once

#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace enlist {

struct Address {
  enum class Kind : uint8_t {
    kTcp,           // HOST:PORT or [IPV6]:PORT, also after dns: or dns:///.
    kUnix,          // unix:PATH or unix://PATH.
    kUnixAbstract,  // unix-abstract:NAME.
  };

  // It only splits the text. Whoever binds or connects finds out whether the parts are valid.
  static Address Parse(absl::string_view text);

  // Whether only this machine can reach it.
  bool IsLoopback() const;
  // Whether it is a host's name and a port's number, so that a name server has its addresses.
  bool NeedsLookup() const;

  Kind kind;
  std::string host;       // Without brackets. Of a unix socket, its path or name.
  std::string port = {};  // Empty if there is none.
};

}  // namespace enlist
