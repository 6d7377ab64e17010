#include "tasks/tcp/single_answers.h"

#include <algorithm>

#include "base/deadline.h"
#include "grounding/rewrite/analysis.h"
#include "problem/simplify/simplify.h"
#include "solvers/diagram/compile.h"
#include "solvers/diagram/variable_order.h"

namespace oddslog {
namespace {

constexpr double kDiagramStepsPerSecond = 5e6;
constexpr double kFirstSeconds = 0.002;  // Of an answer's diagrams.
constexpr double kFirstGroundingSeconds = 0.05;
constexpr double kSecondsPerRule = 1e-6;  // Of unrolling and simplifying.
constexpr double kLeastPromise = 1e-6;
constexpr double kPromiseOfNewAnswers = 0.1;

std::uint32_t deeper(std::uint32_t depth, const TcpSettings& settings) {
  return std::min(depth + 1 + depth / 8, settings.schedule.depth.value_or(UINT32_MAX / 2));
}

// Each depth tends to add a fraction of what the one before did, so the greatest gaps are far
// apart from the many small ones. Squaring the promise lets them have the time that they need.
double urgency(double promise, double seconds) { return promise * promise / seconds; }

// A thinned cone is a tree but for what is shared, and so suits a depth-first order.
std::optional<double> compile_within(const Problem& problem, double seconds, const Budget& budget) {
  const AtomComponents components(problem.lineage);
  const std::vector<ChoiceId> order = depth_first_order(problem, components);
  Compilation compilation(problem, components, {Knowledge::kBdd, order}, budget);
  compilation.allow_steps(static_cast<std::uint64_t>(seconds * kDiagramStepsPerSecond));
  try {
    return compilation.probabilities()[0];
  } catch (const OutOfSteps&) {
    return std::nullopt;
  }
}

}  // namespace

SingleAnswers::SingleAnswers(const Datalog& program, TermStore& terms, std::size_t query_targets,
                             const TcpSettings& settings, const Context& context)
    : program_(program),
      terms_(terms),
      query_targets_(query_targets),
      settings_(settings),
      context_(context),
      grounding_seconds_(kFirstGroundingSeconds) {
  mark_traced(program_, {});
}

bool SingleAnswers::may_ground_further() const {
  return !unrolling_ || (!is_complete_ && deeper(grounded_depth_, settings_) > grounded_depth_);
}

// Negation and evidence are not cut off here, and plain magic sets put more into a formula.
bool SingleAnswers::has_reached_depth() const {
  const auto negates = [](const Relation& relation) {
    return relation.role == Relation::Role::kComplement;
  };
  return settings_.schedule.depth && !has_failed_ && agenda_.empty() && waiting_.empty() &&
         !may_ground_further() && query_targets_ == program_.targets.size() &&
         program_.settings.magic != Magic::kPlain &&
         std::ranges::none_of(program_.relations, negates);
}

double SingleAnswers::advance() {
  if (has_failed_) return 0;
  const double promise = std::max(waiting_promise_, lists_all_answers_ ? 0 : kPromiseOfNewAnswers);
  if (may_ground_further() &&
      (agenda_.empty() || urgency(promise, grounding_seconds_) > agenda_.begin()->first)) {
    ground_further();
    return std::max(promise, kLeastPromise);
  }
  if (agenda_.empty()) return 0;
  const Instance& instance = *agenda_.extract(agenda_.begin()).mapped();
  Progress& answer = answers_.at(instance);
  const double promised = answer.promise;
  try {
    attempt(instance, answer);
  } catch (const ImpossibleEvidence&) {
    has_failed_ = true;  // The operator will find it too, and can name it.
  }
  return promised;
}

// One round more can take far longer than all before it. It is then tried again later.
void SingleAnswers::ground_further() {
  const std::uint32_t depth = unrolling_ ? deeper(grounded_depth_, settings_) : 0;
  const Stopwatch clock;
  const auto ground = [&](const Context& limited) {
    unrolling_ = std::make_unique<Unrolling>(program_, terms_, depth, limited);
  };
  if (!finish_within(agenda_.empty() ? kForever : grounding_seconds_, context_, ground)) {
    grounding_seconds_ *= 4;
    return;
  }
  grounded_depth_ = depth;
  grounding_seconds_ = std::max(kFirstGroundingSeconds, 4 * clock.seconds());
  take_matches();
  waiting_promise_ = 0;
  for (const Instance* instance : std::exchange(waiting_, {})) {
    schedule(*instance, answers_.at(*instance));
  }
}

void SingleAnswers::take_matches() {
  const Materialisation& model = unrolling_->model();
  is_complete_ = lists_all_answers_ = true;
  evidence_.emplace();
  for (std::size_t i = 0; i < program_.targets.size(); ++i) {
    if (model[program_.targets[i].relation].complete) continue;
    is_complete_ = false;
    if (i >= query_targets_) evidence_.reset();
    if (i < query_targets_ && program_.targets[i].variable_count > 0) lists_all_answers_ = false;
  }
  for (std::size_t i = 0; i < unrolling_->matches().size(); ++i) {
    const auto [number, atom] = unrolling_->matches()[i];
    const Target& target = program_.targets[number];
    const Literal literal = unrolling_->literal(i);
    if (number >= query_targets_) {
      if (evidence_) evidence_->push_back(target.negated ? ~literal : literal);
      continue;
    }
    const auto cells =
        target.is_ground() ? std::span<const Term>() : model[atom.relation].tuples()[atom.row];
    const auto [entry, is_new] = answers_.try_emplace({number, {cells.begin(), cells.end()}});
    entry->second.atom = literal;
    if (!is_new) continue;
    entry->second.depth = grounded_depth_;
    entry->second.seconds = kFirstSeconds;
    waiting_.push_back(&entry->first);
  }
}

void SingleAnswers::schedule(const Instance& instance, Progress& answer) {
  if (evidence_ && (is_complete_ || answer.depth <= grounded_depth_)) {
    agenda_.emplace(urgency(answer.promise, answer.seconds), &instance);
  } else {
    waiting_.push_back(&instance);
    waiting_promise_ = std::max(waiting_promise_, answer.promise);
  }
}

// Keeps more and more shared, for as long as the answer's time allows.
void SingleAnswers::attempt(const Instance& instance, Progress& answer) {
  const Budget& budget = context_.budget;
  const Unrolling::Cone cone = unrolling_->cone(answer.atom, answer.depth, *evidence_, budget);
  answer.seconds = std::max(
      answer.seconds, kSecondsPerRule * static_cast<double>(cone.problem.lineage.rule_count()));
  const Thinning thinning(simplify(cone.problem, budget), budget);
  for (;; answer.shared += 1 + answer.shared / 8) {
    const std::optional<double> found = compile_within(
        simplify(thinning.keep_shared(answer.shared), budget), answer.seconds, budget);
    if (!found) {
      answer.seconds *= 3;
      return schedule(instance, answer);
    }
    answer.lower = std::max(answer.lower, *found);
    if (answer.shared >= thinning.shared_count()) break;
  }
  answer.is_exact =
      !cone.is_cut && unrolling_->model()[program_.targets[instance.first].relation].complete;
  const std::uint32_t next = deeper(answer.depth, settings_);
  if (answer.is_exact || next == answer.depth) return;
  answer.depth = next;
  answer.shared = 0;
  if (answer.lower > 0)
    answer.promise = std::max(kLeastPromise, answer.lower - answer.lower_before);
  answer.lower_before = answer.lower;
  schedule(instance, answer);
}

}  // namespace oddslog
