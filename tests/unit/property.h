#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <functional>
#include <sstream>

namespace enlist {

inline ::testing::AssertionResult Holds(const std::function<void()>& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 24501;
  parameters.maxSuccess = ENLIST_PROPERTY_CASES;
  parameters.disableShrinking = true;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  return ::testing::AssertionResult(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace enlist
