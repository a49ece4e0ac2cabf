#include "common/nas/anqp.h"
#include "tests/fuzz/fuzzer.h"

namespace nas = enlist::nas;

void Fuzz(absl::string_view input) {
  const auto urn = nas::DecodeAnqp(input);
  if (!urn.ok()) return;
  nas::Lists lists;
  for (const nas::AnqpNumber& number : urn->numbers) lists.basic.push_back(number.ToBasic());

  const nas::AnqpElement element = nas::EncodeAnqp("262", lists);
  std::vector<nas::BasicEntry> again;
  for (const std::string& unit : element.urns) {
    const auto decoded = nas::DecodeAnqp(unit);
    Require(decoded.ok());
    for (const nas::AnqpNumber& number : decoded->numbers) again.push_back(number.ToBasic());
  }
  Require(!lists.basic.empty() || !urn->mcc.empty());
  Require(!element.left_out.empty() || again == lists.basic);
}
