// Sums a case up as an exit status.
#include "results/status.hpp"

#include <algorithm>

namespace stabcheck {
namespace {

template <typename Claim>
Status status_of_claims(const std::vector<Claim>& claims) {
  Status status = Status::Holds;
  for (const Claim& claim : claims) {
    if (claim.verdict != Verdict::Holds) {
      status = worse(status, claim.verdict == Verdict::Fails ? Status::Fails : Status::Incomplete);
    }
  }
  return status;
}

}  // namespace

Status worse(Status a, Status b) {
  for (const Status status : {Status::BadInput, Status::Fails, Status::Incomplete}) {
    if (a == status || b == status) {
      return status;
    }
  }
  return Status::Holds;
}

bool lacks_a_worst_case(const PropertyReport& property) {
  return std::ranges::any_of(property.worst_cases, [](const WorstCaseReport& worst) {
    return worst.at_least.has_value();
  });
}

bool is_unfinished(const PropertyReport& property) {
  return property.verdict == Verdict::Incomplete || !property.reason.empty() ||
         lacks_a_worst_case(property);
}

bool is_finished(const CaseReport& report) {
  return report.stopped.empty() && std::ranges::none_of(report.properties, is_unfinished);
}

Status status_of(const CaseReport& report, Judged judged) {
  if (report.error) return Status::BadInput;
  return worse(is_finished(report) ? Status::Holds : Status::Incomplete,
               judged == Judged::Expectations ? status_of_claims(report.expectations)
                                              : status_of_claims(report.properties));
}

}  // namespace stabcheck
