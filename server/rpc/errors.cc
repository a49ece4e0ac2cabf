#include "server/rpc/errors.h"

#include "common/base/status.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"

namespace enlist::rpc {

grpc::Status ToGrpc(const absl::Status& status) {
  const auto code = static_cast<grpc::StatusCode>(status.code());
  const std::string message(status.message());
  const Violations violations = Violations::Of(status);
  if (violations.listed().empty()) return {code, message};

  google::rpc::Status details;
  details.set_code(code);
  details.set_message(message);
  if (absl::IsInvalidArgument(status)) {
    google::rpc::BadRequest bad_request;
    for (const Violation& violation : violations.listed()) {
      auto& field = *bad_request.add_field_violations();
      field.set_field(violation.subject);
      field.set_description(violation.description);
    }
    std::ignore = details.add_details()->PackFrom(bad_request);
  } else {
    google::rpc::PreconditionFailure failure;
    for (const Violation& violation : violations.listed()) {
      auto& precondition = *failure.add_violations();
      precondition.set_type(violation.type);
      precondition.set_subject(violation.subject);
      precondition.set_description(violation.description);
    }
    std::ignore = details.add_details()->PackFrom(failure);
  }
  return {code, message, details.SerializeAsString()};
}

}  // namespace enlist::rpc
