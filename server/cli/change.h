// What diff, apply, undo and rollback share: a change is planned, shown, and then written as shown.
#pragma once

#include "server/cli/amf_wait.h"
#include "server/cli/policy_input.h"

namespace enlist::cli {

struct PlannedChange {
  Flags& flags;
  const Words& countries = flags.Add<Words>(
      "countries",
      "Change only these MCCs, such as 228,262. Another country in the files is an error.",
      {.not_empty = true});
  const AcceptFlags accept{flags};
  AdminClient admin{flags};

  v1::ChangeRequest request = {};
  files::PolicyFiles sources = {};  // What the request was read from, if anything.
  v1::Plan plan = {};

  // Adds the flags to a request that has its apply, undo or rollback.
  absl::Status CompleteRequest();
  // Asks for the plan, and prints it for people.
  absl::Status ShowPlan();
  // The error of a plan that is refused. For doubts, it prints how to accept them.
  absl::Status Refusal() const;
  // With --json, prints the plan, if one has come.
  absl::Status PrintPlanAsJson() const;
};

struct ChangeWriter {
  Flags& flags;
  PlannedChange& change;
  const std::string& plan_id =
      flags.Add("plan", "Write only the plan with this id, without asking.", {.not_empty = true});
  const bool& yes = flags.Add<bool>("yes", "Write without asking.");
  const std::string& reason = flags.Add("reason", "The reason to record in the history.");
  const AmfWait wait{flags};

  // Shows the plan, and writes it if --plan, --yes or the person at the terminal says so. Then
  // it waits for the AMFs, if the flags ask for that.
  absl::Status Write() const;
};

}  // namespace enlist::cli
