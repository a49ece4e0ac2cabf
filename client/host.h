// The AMF's process, which may exit or fork while clients are open.
#pragma once

#include <csignal>

namespace enlist::client {

class Session;

// From Enter to Leave, an exit stops the session, and a forked child abandons it.
void Enter(Session* session);
void Leave(Session* session);

// Whether this process was forked while a client or gRPC ran. It then has gRPC's state and none
// of its threads, so no client can work in it.
bool IsForked();
inline constexpr char kForked[] =
    "this process was forked while gRPC ran; call enlist_connect only after the fork";

// Our threads inherit this mask, and gRPC's threads inherit it from there. So none of them takes
// a signal that is meant for the host.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &hosts_);
  }
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &hosts_, nullptr); }

 private:
  sigset_t hosts_;
};

}  // namespace enlist::client
