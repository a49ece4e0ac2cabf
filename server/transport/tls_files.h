// The certificate, key and CAs that gRPC reads, kept in step with those that the flags name.
//
// gRPC takes whatever it finds, at start-up and in the middle of a rotation, and then fails every
// handshake. So it is given copies in memory, which change only when the three files fit together.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/rpc/metrics.h"

namespace enlist::transport {

class TlsFiles {
 public:
  enum Part : uint8_t { kCert, kKey, kCa };
  using Parts = std::array<std::string, 3>;

  static absl::StatusOr<std::unique_ptr<TlsFiles>> Watch(Parts paths, rpc::Metrics& metrics);

  std::string CopyOf(Part part) const { return copies_[part].path(); }

 private:
  class MemoryFile {
   public:
    MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    ~MemoryFile();

    std::string path() const;
    absl::Status Append(const std::string& content) const;
    // From then on, this file's path leads to the content of `other`.
    void Become(const MemoryFile& other) const;

   private:
    const int descriptor_;
  };
  using Copies = std::array<MemoryFile, 3>;

  TlsFiles(Parts paths, rpc::Metrics& metrics) : paths_(std::move(paths)), metrics_(metrics) {}

  // Returns whether the files have changed.
  absl::StatusOr<bool> Refresh();
  // Returns when the certificate expires, in Unix time.
  absl::StatusOr<time_t> Check(const Copies& copies) const;
  void KeepFresh(const std::stop_token& stop);

  const Parts paths_;
  rpc::Metrics& metrics_;
  Parts contents_;
  Copies copies_;
  time_t expiry_ = 0;
  std::jthread thread_;
};

}  // namespace enlist::transport
