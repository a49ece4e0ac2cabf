// The checks that PlanWrite runs. Each concerns only what the write changes, so a doubt that was
// accepted does not come back. What a PLMN merely inherits is said once, of its country.
#pragma once

#include "server/policy/catalog.h"
#include "server/review/findings.h"
#include "server/review/history.h"

namespace enlist {

// Doubts about a network whose policy is well formed and probably wrong, in its identity, its
// numbers or their services: doubts.cc.
void DoubtNetwork(const Network& network, const Country& before, const Country& after,
                  const History& history, FindingSink found);

// Doubts that look at more than one network: write_doubts.cc.

// Of the exclusions that exclude nothing after a write, and were not so before it.
void DoubtExclusions(const Country& before, const Country& after, FindingSink found);
// Of a country that would be `marked`, and is `unmarked` because the write drops its placeholders.
void DoubtDroppedMarks(const Network& name, const Country& marked, const Country& unmarked,
                       FindingSink found);
// `edits` are those that change a policy.
void DoubtDeletes(const Catalog& before, const Edits& edits, FindingSink found);

// Findings that only inform: notes.cc.

// What handsets make of a number that has several categories.
void NoteCategories(const Network& network, const Country& before, const Country& after,
                    FindingSink found);
// Of the networks that list a number themselves, and so do not follow their country's change to it.
void NoteKeptNumbers(const Network& name, const Country& before, const Country& after,
                     FindingSink found);

}  // namespace enlist
