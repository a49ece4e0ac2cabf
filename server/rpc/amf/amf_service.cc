#include "server/rpc/amf/amf_service.h"

#include "absl/container/flat_hash_map.h"
#include "server/base/status.h"
#include "server/formats/convert.h"
#include "server/rpc/errors.h"

namespace enlist::rpc {
namespace {

// Calls that each thread stands ready for. gRPC queues any more.
constexpr int kAwaitedCalls = 32;
constexpr size_t kKeptReplies = 1024;

absl::Status NotARequest() {
  return absl::InvalidArgumentError("the request is not a GetEmergencyListsRequest");
}

struct Call {
  grpc::ServerContext context;
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> responder{&context};
  bool answered = false;
};

struct Reply {
  grpc::Slice octets;
  Source source;
};

void Fill(absl::string_view ie, absl::string_view value, v1::InformationElement& message) {
  message.set_encoded(ie.data(), ie.size());
  message.set_value(value.data(), value.size());
}

absl::StatusOr<Reply> MakeReply(absl::string_view octets, const Table* table) {
  v1::GetEmergencyListsRequest request;
  if (!request.ParseFromArray(octets.data(), static_cast<int>(octets.size()))) return NotARequest();
  ASSIGN_OR_RETURN(const Network network, ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const Access access, ParseAccess(request.access()));
  ASSIGN_OR_RETURN(const auto ue_country, ParseCountry("ue_mcc", request.ue_mcc()));
  if (table == nullptr) return NotReady();

  const auto [basic, extended, non_3gpp, source] = table->Lookup(network, access, ue_country);
  v1::GetEmergencyListsResponse reply;
  if (!basic.empty()) Fill(basic, nas::BasicValue(basic), *reply.mutable_emergency_number_list());
  if (!extended.empty()) {
    Fill(extended, nas::ExtendedValue(extended), *reply.mutable_extended_emergency_number_list());
  }
  if (!non_3gpp.empty()) {
    Fill(non_3gpp, nas::Non3gppValue(non_3gpp), *reply.mutable_non_3gpp_policies());
  }
  reply.set_revision(table->revision());
  reply.set_source(ToProto(source));
  return Reply{grpc::Slice(reply.SerializeAsString()), source};
}

// One thread's means to answer. AMFs ask the same few questions again and again, so it keeps each
// reply under the bytes of its request until the table changes. Most calls then need no protobuf.
class Answerer {
 public:
  Answerer(const LiveTable& live, Metrics& metrics)
      : live_(live), metrics_(metrics), calls_(metrics, "GetEmergencyLists") {}

  void Respond(Call& call) {
    const auto start = Metrics::Clock::now();
    const absl::StatusOr<const Reply*> reply = Find(call.request);
    calls_.Count(reply.status().code(), start);
    call.answered = true;
    if (!reply.ok()) return call.responder.FinishWithError(ToGrpc(reply.status()), &call);
    if ((*reply)->source == Source::kNone) metrics_.CountNoPolicy();
    call.responder.Finish(grpc::ByteBuffer(&(*reply)->octets, 1), grpc::Status::OK, &call);
  }

 private:
  // Valid until the next call.
  absl::StatusOr<const Reply*> Find(const grpc::ByteBuffer& buffer) {
    grpc::Slice slice;
    if (!buffer.TrySingleSlice(&slice).ok() && !buffer.DumpToSingleSlice(&slice).ok()) {
      return NotARequest();
    }
    const absl::string_view request(reinterpret_cast<const char*>(slice.begin()), slice.size());
    if (const Table* table = live_.Get(); std::exchange(table_, table) != table) replies_.clear();
    if (const auto kept = replies_.find(request); kept != replies_.end()) return &kept->second;

    ASSIGN_OR_RETURN(Reply reply, MakeReply(request, table_));
    if (replies_.size() == kKeptReplies) replies_.clear();
    return &replies_.emplace(request, std::move(reply)).first->second;
  }

  LiveTable::Reader live_;
  Metrics& metrics_;
  Metrics::Method calls_;
  const Table* table_ = nullptr;  // The one that `replies_` are from.
  absl::flat_hash_map<std::string, Reply> replies_;
};

}  // namespace

AmfService::AmfService(const LiveTable& live, bool pinned, Metrics& metrics)
    : live_(live), metrics_(metrics), watchers_(live, pinned, metrics) {}

void AmfService::AddTo(grpc::ServerBuilder& builder, int threads) {
  builder.RegisterService(this);
  for (int i = 0; i < threads; ++i) workers_.emplace_back().queue = builder.AddCompletionQueue();
}

void AmfService::Start() {
  for (Worker& worker : workers_) {
    worker.thread = std::jthread([this, &worker] { Work(*worker.queue); });
  }
}

void AmfService::Stop() {
  // Each thread closes its own queue, so that none asks a closed one for another call.
  for (Worker& worker : workers_) {
    worker.stop.Set(worker.queue.get(), gpr_inf_past(GPR_CLOCK_MONOTONIC), nullptr);
    worker.thread.join();
  }
}

void AmfService::Work(grpc::ServerCompletionQueue& queue) {
  const auto await_call = [&] {
    Call* call = new Call;  // The queue owns it, and hands it back as the tag.
    RequestGetEmergencyLists(&call->context, &call->request, &call->responder, &queue, &queue,
                             call);
  };
  for (int i = 0; i < kAwaitedCalls; ++i) await_call();

  Answerer answerer(live_, metrics_);
  bool open = true;
  void* tag = nullptr;
  for (bool ok = false; queue.Next(&tag, &ok);) {
    auto* call = static_cast<Call*>(tag);
    if (call == nullptr) {
      open = false;
      queue.Shutdown();
    } else if (ok && open && !call->answered) {
      answerer.Respond(*call);
      await_call();
    } else {
      delete call;
    }
  }
}

grpc::Status AmfService::WatchEmergencyLists(grpc::ServerContext* context,
                                             const v1::WatchEmergencyListsRequest* /*request*/,
                                             grpc::ServerWriter<feed::Chunk>* writer) {
  return ToGrpc(watchers_.Serve(*context, *writer));
}

}  // namespace enlist::rpc
