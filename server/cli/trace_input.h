// The input of `decode` and `verify`. They hand a capture to tshark, which the server never starts.
#pragma once

#include <variant>

#include "common/base/text.h"
#include "server/cli/flags.h"
#include "server/trace/trace.h"

namespace enlist::cli {

struct TraceInput {
  Flags& flags;
  const std::optional<std::string>& path = flags.Argument<std::optional<std::string>>("[FILE]");
  const std::string& form =
      flags.Add("from", "The input's form, if Enlist should not detect it.",
                {.choices = {"capture", "cen", "android", "open5gs", "table", "dump", "hex"}});
  const std::string& tshark_args = flags.Add(
      "tshark_args",
      "More options for tshark, with blanks between, such as '-d sctp.port==38413,ngap'.");

  // For errors.
  std::string name() const {
    return path.value_or("-") == "-" ? "standard input" : Printable(*path);
  }
  // What a capture holds, or else the text, in UTF-8.
  absl::StatusOr<std::variant<trace::Trace, std::string>> Read() const;
};

}  // namespace enlist::cli
