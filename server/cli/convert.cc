#include <google/protobuf/util/json_util.h>

#include <iostream>

#include "common/base/status.h"
#include "server/cli/command.h"
#include "server/cli/file_argument.h"

namespace enlist::cli {
namespace {

absl::Status ConvertFile(const std::string& path) {
  ASSIGN_OR_RETURN(std::string content, ReadFileArgument(path));
  const files::PolicyFile file = files::ReadPolicyFile(std::move(content));
  RETURN_IF_ERROR(PrintRemarks(path, file, std::cerr));

  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.preserve_proto_field_names = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(file.request, &json, options).ok() ||
      !(std::cout << json << std::flush)) {
    return absl::DataLossError("the request could not be written in full");
  }
  return absl::OkStatus();
}

const bool kConvert = Register(
    "convert", {.argument = "FILE",
                .summary = "Print JSON, CSV or an Open5GS mme.yaml as an ApplyPolicies request.",
                .tolerates_other_flags = true,
                .run = ConvertFile});

}  // namespace
}  // namespace enlist::cli
