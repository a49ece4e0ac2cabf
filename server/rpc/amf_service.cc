#include "server/rpc/amf_service.h"

#include "server/base/status.h"
#include "server/rpc/convert.h"
#include "server/rpc/errors.h"

namespace enlist::rpc {
namespace {

// Calls that each thread stands ready for. gRPC queues any more.
constexpr int kAwaitedCalls = 32;

struct Call {
  grpc::ServerContext context;
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> responder{&context};
  bool answered = false;
};

// One thread's means to answer. It keeps its messages between calls, and so their memory.
class Answerer {
 public:
  Answerer(const LiveTable& live, Metrics& metrics)
      : table_(live), metrics_(metrics), calls_(metrics, "GetEmergencyLists") {}

  void Respond(Call& call) {
    const auto start = Metrics::Clock::now();
    const absl::StatusOr<grpc::Slice> reply = Reply(call.request);
    calls_.Count(reply.status().code(), start);
    call.answered = true;
    if (reply.ok()) {
      call.responder.Finish(grpc::ByteBuffer(&*reply, 1), grpc::Status::OK, &call);
    } else {
      call.responder.FinishWithError(ToGrpc(reply.status()), &call);
    }
  }

 private:
  absl::StatusOr<grpc::Slice> Reply(const grpc::ByteBuffer& buffer) {
    grpc::Slice octets;
    v1::GetEmergencyListsRequest request;
    if ((!buffer.TrySingleSlice(&octets).ok() && !buffer.DumpToSingleSlice(&octets).ok()) ||
        !request.ParseFromArray(octets.begin(), static_cast<int>(octets.size()))) {
      return absl::InvalidArgumentError("the request is not a GetEmergencyListsRequest");
    }
    ASSIGN_OR_RETURN(const Network network, ParseNetwork(request.network()));
    ASSIGN_OR_RETURN(const Access access, ParseAccess(request.access()));
    ASSIGN_OR_RETURN(const auto ue_country, ParseCountry("ue_mcc", request.ue_mcc()));
    const Table* table = table_.Get();
    if (table == nullptr) return NotReady();

    const Answer answer = table->Lookup(network, access, ue_country);
    if (answer.source == Source::kNone) metrics_.CountNoPolicy();
    return Serialize(answer, table->revision());
  }

  // The reply borrows the three IE messages, so that none is allocated or freed.
  grpc::Slice Serialize(const Answer& answer, int64_t revision) {
    reply_.unsafe_arena_set_allocated_emergency_number_list(
        Fill(answer.basic, nas::BasicValue(answer.basic), basic_));
    reply_.unsafe_arena_set_allocated_extended_emergency_number_list(
        Fill(answer.extended, nas::ExtendedValue(answer.extended), extended_));
    reply_.unsafe_arena_set_allocated_non_3gpp_policies(
        Fill(answer.non_3gpp, nas::Non3gppValue(answer.non_3gpp), non_3gpp_));
    reply_.set_revision(revision);
    reply_.set_source(ToProto(answer.source));
    grpc_slice slice = grpc_slice_malloc(reply_.ByteSizeLong());
    reply_.SerializeWithCachedSizesToArray(GRPC_SLICE_START_PTR(slice));
    return {slice, grpc::Slice::STEAL_REF};
  }

  static v1::InformationElement* Fill(absl::string_view ie, absl::string_view value,
                                      v1::InformationElement& message) {
    if (ie.empty()) return nullptr;
    message.mutable_encoded()->assign(ie.data(), ie.size());
    message.mutable_value()->assign(value.data(), value.size());
    return &message;
  }

  template <typename Message>
  Message& New() {
    return *google::protobuf::Arena::CreateMessage<Message>(&arena_);
  }

  LiveTable::Reader table_;
  Metrics& metrics_;
  Metrics::Method calls_;
  google::protobuf::Arena arena_;
  v1::GetEmergencyListsResponse& reply_ = New<v1::GetEmergencyListsResponse>();
  v1::InformationElement& basic_ = New<v1::InformationElement>();
  v1::InformationElement& extended_ = New<v1::InformationElement>();
  v1::InformationElement& non_3gpp_ = New<v1::InformationElement>();
};

}  // namespace

AmfService::AmfService(const LiveTable& live, Metrics& metrics)
    : live_(live), metrics_(metrics), watchers_(live, metrics) {}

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
