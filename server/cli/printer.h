// What commands print: changes and findings for people, and replies as JSON.
#pragma once

#include <ostream>

#include "enlist/v1/admin.pb.h"
#include "server/files/policy_file.h"
#include "server/review/changes.h"

namespace enlist::cli {

// Writes to standard output or, if --json has that, to standard error. It escapes all text, and
// colours it on a terminal unless NO_COLOR is set.
class Printer {
 public:
  enum class Style : uint8_t { kPlain = 0, kBold = 1, kRed = 31, kGreen = 32, kYellow = 33 };

  // `json` is the flag, which need not have been read yet.
  explicit Printer(const bool& json) : json_(json) {}

  std::ostream& out() const;
  void Line(absl::string_view text, Style style = Style::kPlain) const;
  // One of a network's differences, with a sign for what it does.
  void Difference(absl::string_view indent, Change::Kind kind, const std::string& line) const;
  // Each network's changes and findings, and then their count.
  void Plan(const v1::Plan& plan, const files::PolicyFiles& sources) const;

 private:
  const bool& json_;
};

// To standard output, with the field names of the proto files.
absl::Status PrintJson(const google::protobuf::Message& message);

// "2026-12-21 09:57:31 UTC".
std::string FormatTime(const google::protobuf::Timestamp& time);

// "1 change" or "2 changes".
std::string Counted(size_t count, absl::string_view thing);

}  // namespace enlist::cli
