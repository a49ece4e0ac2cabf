#include "tests/support/client.h"

#include <google/protobuf/util/json_util.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "common/base/text.h"
#include "enlist/v1/admin.pb.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "grpc/health/v1/health.pb.h"

namespace enlist::testing {
namespace {

namespace protobuf = google::protobuf;

const protobuf::MethodDescriptor& FindMethod(const std::string& name) {
  for (const protobuf::Descriptor* in_file :
       {v1::SetPolicyRequest::descriptor(), v1::Network::descriptor(),
        grpc::health::v1::HealthCheckRequest::descriptor()}) {
    for (int i = 0; i < in_file->file()->service_count(); ++i) {
      if (const auto* method = in_file->file()->service(i)->FindMethodByName(name)) return *method;
    }
  }
  throw std::invalid_argument("no method " + name);
}

std::unique_ptr<protobuf::Message> New(const protobuf::Descriptor* type) {
  return std::unique_ptr<protobuf::Message>(
      protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

Json ToJson(const protobuf::Descriptor* type, const std::string& octets) {
  std::ignore =
      google::rpc::BadRequest::descriptor();  // Links the types inside a google.rpc.Status.
  const auto message = New(type);
  protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string text;
  if (!message->ParseFromString(octets) ||
      !protobuf::util::MessageToJsonString(*message, &text, options).ok()) {
    throw std::runtime_error(absl::StrCat("the reply is not a ", type->name()));
  }
  return Json::parse(text);
}

}  // namespace

std::string Reply::Ies() const {
  if (!ok()) return "error: " + message;
  std::string hex;
  for (const char* field :
       {"emergency_number_list", "extended_emergency_number_list", "non_3gpp_policies"}) {
    std::string ie;
    if (!body.contains(field)) continue;
    absl::Base64Unescape(body[field].value("encoded", ""), &ie);
    absl::StrAppend(&hex, hex.empty() ? "" : " ", absl::BytesToHexString(ie));
  }
  return hex;
}

std::ostream& operator<<(std::ostream& out, const Reply& reply) {
  return out << reply.code << " "
             << (reply.ok() ? reply.body.dump().substr(0, 2000) : reply.message);
}

Client::Client(const std::string& address, const ClientTls& tls) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (!tls.ca.empty()) arguments.SetSslTargetNameOverride("localhost");
  channel_ =
      grpc::CreateCustomChannel("ipv4:" + address,
                                tls.ca.empty() ? grpc::InsecureChannelCredentials()
                                               : grpc::SslCredentials({tls.ca, tls.key, tls.cert}),
                                arguments);
}

Reply Client::Call(const std::string& method, const std::string& json,
                   std::chrono::milliseconds deadline) const {
  const protobuf::MethodDescriptor& descriptor = FindMethod(method);
  const auto request = New(descriptor.input_type());
  if (const auto status = protobuf::util::JsonStringToMessage(json, request.get()); !status.ok()) {
    throw std::invalid_argument(status.ToString());
  }
  Reply reply = CallRaw(absl::StrCat("/", descriptor.service()->full_name(), "/", method),
                        request->SerializeAsString(), deadline);
  if (reply.ok()) {
    reply.body = ToJson(descriptor.output_type(), ParseHex(reply.body.get<std::string>()).value());
  }
  return reply;
}

Reply Client::CallRaw(const std::string& path, const std::string& octets,
                      std::chrono::milliseconds deadline,
                      grpc_compression_algorithm compression) const {
  grpc::ClientContext context;
  context.set_compression_algorithm(compression);
  context.set_deadline(std::chrono::system_clock::now() + deadline);
  const grpc::Slice slice(octets);
  grpc::CompletionQueue queue;
  grpc::ByteBuffer buffer;
  grpc::Status status;
  const auto call =
      grpc::GenericStub(channel_).PrepareUnaryCall(&context, path, {&slice, 1}, &queue);
  call->StartCall();
  call->Finish(&buffer, &status, &queue);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);

  if (!status.ok()) {
    return {static_cast<Code>(status.error_code()), status.error_message(),
            ToJson(google::rpc::Status::descriptor(), status.error_details())};
  }
  grpc::Slice whole;
  std::ignore = buffer.DumpToSingleSlice(&whole);
  return {Code::kOk, "",
          absl::BytesToHexString({reinterpret_cast<const char*>(whole.begin()), whole.size()})};
}

Json NetworkJson(const std::string& name) {
  const std::vector<std::string> parts = absl::StrSplit(name, '-');
  const char* fields[] = {"mcc", "mnc", "nid"};
  Json network;
  for (size_t i = 0; i < parts.size(); ++i) network[fields[i]] = parts[i];
  return network;
}

Json InheritingTheLargestLists(int networks) {
  Json policies = Json::array({{{"network", NetworkJson("440")}}});
  for (int i = 0; i < 20; ++i) {
    policies[0]["extended_numbers"].push_back(
        {{"digits", std::to_string(100 + i)}, {"sub_services", std::string(290, 'a')}});
  }
  for (int i = 0; i < networks; ++i) {
    policies.push_back(
        {{"network", NetworkJson(i < 2000 ? absl::StrFormat("%d-%03d", 440 + i / 1000, i % 1000)
                                          : absl::StrFormat("440-00-%011x", i))}});
  }
  return {{"policies", policies}};
}

}  // namespace enlist::testing
