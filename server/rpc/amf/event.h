#pragma once

namespace enlist::rpc {

// The tag of everything on the AMF port's completion queues.
class Event {
 public:
  virtual ~Event() = default;
  virtual void Handle(bool ok) = 0;
};

}  // namespace enlist::rpc
