#include "client/reporter.h"

#include <unistd.h>

#include <cerrno>
#include <future>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/base/wait.h"

namespace enlist::client {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds kPeriod{10'000};
// At the tally. It is also the first pause after a failure.
constexpr milliseconds kLookEvery{1000};
constexpr milliseconds kBetweenReports{100};
constexpr milliseconds kCallLimit{2000};
constexpr milliseconds kClosingLimit{800};  // For all tries, since the AMF is waiting.
constexpr milliseconds kHeadStart{200};

// An AMF and an MME on one host must not pass for each other's restart.
std::string DefaultName() {
  char host[feed::kMaxNameOctets + 1] = {};
  gethostname(host, feed::kMaxNameOctets);
  return absl::StrCat(host, "/", program_invocation_short_name);
}

// A message with a string that is not UTF-8 cannot be parsed, and a path may be anything.
std::string AsField(const std::string& text, size_t max_octets) {
  for (size_t kept = max_octets;; --kept) {
    std::string field = Printable(text.substr(0, kept));
    if (field.size() <= max_octets) return field;
  }
}

}  // namespace

Reporter::Reporter(follow::Settings settings, Tally& tally, Dependencies dependencies)
    : settings_(std::move(settings)), tally_(tally), dependencies_(std::move(dependencies)) {
  std::random_device entropy;
  random_.seed(entropy());
  while (identity_.id().size() < feed::kIdOctets)
    identity_.mutable_id()->push_back(static_cast<char>(entropy()));
  identity_.set_name(
      AsField(settings_.name.empty() ? DefaultName() : settings_.name, feed::kMaxNameOctets));
}

void Reporter::Wake() {
  const MutexLock lock(mutex_);
  is_woken_ = true;
  woken_.notify_all();
}

v1::ReportRequest Reporter::Describe(const ClientState& state, bool closed) {
  identity_.set_sequence(identity_.sequence() + 1);
  v1::ReportRequest report = identity_;
  report.set_closed(closed);
  if (state.table != nullptr) {
    report.set_revision(state.table->revision());
    report.set_digest(digester_.Of(state.table));
  }
  report.set_error(state.status.error);
  tally_.Review(dependencies_.clock.Now(), dependencies_.log, report);
  report.set_error(AsField(report.error(), feed::kMaxErrorOctets));
  return report;
}

void Reporter::Run(const std::stop_token& stop) {
  const Clock& clock = dependencies_.clock;
  Clock::Time due = clock.Now() + kLookEvery;  // By then there is most often a stream.
  milliseconds pause = kLookEvery;
  v1::ReportRequest last;
  std::weak_ptr<follow::Stream> last_stream;
  for (Clock::Time looked = clock.Now();;) {
    {
      MutexLock lock(mutex_);
      clock.WaitUntil(std::min(due, looked + kLookEvery), woken_, lock, stop,
                      [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return is_woken_; });
      clock.WaitUntil(looked + kBetweenReports, woken_, lock, stop, [] { return false; });
      is_woken_ = false;
    }
    looked = clock.Now();
    const ClientState state = dependencies_.read_state();
    const std::weak_ptr<follow::Stream>& stream = state.status.stream;
    const v1::ReportRequest report = Describe(state, stop.stop_requested());
    if (report.closed()) {
      if (last.sequence() > 0) DeliverLast(report, stream);  // Or no replica knows of it.
      return;
    }

    // With no stream, news waits, or a replica's end would make all its AMFs call the others twice.
    const bool same_stream = !stream.expired() && stream.lock() == last_stream.lock();
    const bool is_news = report.revision() != last.revision() || report.digest() != last.digest() ||
                         report.failing() != last.failing() || !same_stream;
    if (looked < due && !(is_news && state.status.connected)) continue;
    const absl::Status outcome = Deliver(report, stream, stop);
    if (!stop.stop_requested()) NoteOutcome(outcome, same_stream && pause > kLookEvery);
    last = report;
    last_stream = stream;
    const milliseconds wait = outcome.ok() ? kPeriod : pause;
    pause = outcome.ok() ? kLookEvery : std::min(2 * pause, kPeriod);
    // The jitter spreads out the AMFs that one change has made report together.
    due = looked + wait * std::uniform_int_distribution(900, 1000)(random_) / 1000;
  }
}

absl::Status Reporter::Deliver(const v1::ReportRequest& report,
                               const std::weak_ptr<follow::Stream>& stream,
                               const std::stop_token& stop) {
  absl::Status outcome = absl::UnavailableError("there is no stream");
  if (const auto followed = stream.lock()) outcome = followed->SendReport(report, kCallLimit, stop);
  const auto goes_to = [&](const follow::Endpoint& endpoint) {
    const auto connection = dependencies_.dial(endpoint);
    return connection.ok() && (*connection)->SendReport(report, kCallLimit, stop).ok();
  };
  if (outcome.ok() || (other_ && goes_to(*other_))) return absl::OkStatus();
  for (const std::string& server : settings_.ServerList()) {
    for (const follow::Endpoint& endpoint :
         follow::Resolve(server, stop).value_or(std::vector<follow::Endpoint>())) {
      if (stop.stop_requested() || !goes_to(endpoint)) continue;
      other_ = endpoint;
      return absl::OkStatus();
    }
  }
  return outcome;
}

void Reporter::DeliverLast(const v1::ReportRequest& report,
                           const std::weak_ptr<follow::Stream>& stream) const {
  std::stop_source done;
  const std::jthread timer([&](const std::stop_token& stop) {
    SleepFor(kClosingLimit, stop);
    done.request_stop();
  });
  const auto send = [&](const std::shared_ptr<follow::Stream>& to) {
    if (to->SendReport(report, kClosingLimit, done.get_token()).ok()) done.request_stop();
  };
  std::vector<std::future<void>> calls;
  if (const auto followed = stream.lock())
    calls.emplace_back(std::async(std::launch::async, send, followed)).wait_for(kHeadStart);
  for (const std::string& server : settings_.ServerList()) {
    if (done.stop_requested()) return;
    for (const follow::Endpoint& endpoint :
         follow::Resolve(server, done.get_token()).value_or(std::vector<follow::Endpoint>())) {
      if (const auto connection = dependencies_.dial(endpoint); connection.ok())
        calls.push_back(std::async(std::launch::async, send, *connection));
    }
  }
}

// A stream's end, which also fails the report under way, is the follower's to tell. So a failure
// counts only on a stream that has outlived an earlier one.
void Reporter::NoteOutcome(const absl::Status& outcome, bool failed_there_before) {
  if (outcome.ok() && std::exchange(logged_lost_, false)) {
    dependencies_.log(follow::Level::kInfo, "reports arrive again");
  } else if (!outcome.ok() && failed_there_before && !std::exchange(logged_lost_, true)) {
    dependencies_.log(
        follow::Level::kWarning,
        absl::StrCat("reports do not arrive, so `enlist status` cannot see this AMF: ",
                     outcome.message()));
  }
}

}  // namespace enlist::client
