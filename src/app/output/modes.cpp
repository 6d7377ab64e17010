#include "oddslog/modes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "app/output/cells.h"
#include "app/output/numbers.h"
#include "base/utf8.h"

// The text layouts are ProbLog's.
namespace oddslog {
namespace {

using Entries = std::vector<std::pair<std::string_view, std::string>>;

void require_text_or_json(Format format, std::string_view task) {
  if (format == Format::kText || format == Format::kJson) return;
  throw Error(ErrorKind::kUsage, {fmt::format("{} prints only text or json", task)});
}

std::string float_text(double value) {
  std::string text;
  write_shortest(text, value);
  return text.find_first_not_of("-0123456789") == std::string::npos ? text + ".0" : text;
}

std::string json_number(double value) { return std::isfinite(value) ? float_text(value) : "null"; }

std::string json_text(std::string_view text) {
  std::string out;
  write_json_string(out, text);
  return out;
}

// As %g would write the probability, even one below the range of a double.
std::string probability_of_log(double log, int digits) {
  constexpr double kLeastNormalLog = -700;
  if (log > kLeastNormalLog || std::isinf(log))
    return fmt::format("{:.{}g}", std::exp(log), digits);
  const long double decimal = log / std::numbers::ln10_v<long double>;
  auto exponent = static_cast<std::int64_t>(std::floor(decimal));
  std::string mantissa = fmt::format("{:.{}g}", std::pow(10.0L, decimal - exponent), digits);
  if (mantissa == "10") {
    mantissa = "1";
    ++exponent;
  }
  return fmt::format("{}e{}", mantissa, exponent);
}

// A line for each, with the colons aligned.
std::string dictionary_text(const Entries& entries) {
  std::size_t width = 0;
  for (const auto& entry : entries) width = std::max(width, count_characters(entry.first));
  std::string out;
  for (const auto& [key, value] : entries) {
    out.append(width - count_characters(key), ' ') += fmt::format("{}:\t{}\n", key, value);
  }
  return out;
}

std::string json_object(const Entries& entries) {
  std::string out = "{";
  for (const auto& [key, value] : entries) {
    out += fmt::format("{}{}: {}", out.size() > 1 ? ", " : "", json_text(key), value);
  }
  return out + '}';
}

std::string bracketed(std::span<const std::string> items, std::string_view separator = ", ") {
  std::string out = "[";
  for (const std::string& item : items) out.append(out.size() > 1 ? separator : "") += item;
  return out + ']';
}

// The score and its bounds, as they are printed.
struct Scores {
  std::string score;
  std::string lower;
  std::string upper;
};

// Bounds are moved outwards by more than printing rounds.
Scores scores_of(const Optimum& optimum, int digits) {
  if (!optimum.log) {
    return {float_text(optimum.score), float_text(optimum.lower), float_text(optimum.upper)};
  }
  const double margin = optimum.exact ? 0 : std::pow(10.0, 1 - digits);
  return {probability_of_log(optimum.log->score, digits),
          probability_of_log(optimum.log->lower - margin, digits),
          probability_of_log(std::min(0.0, optimum.log->upper + margin), digits)};
}

std::string optimum_json(const Optimum& optimum) {
  Entries assignment;
  for (const auto& [atom, value] : optimum.assignment)
    assignment.emplace_back(atom, value ? "true" : "false");
  const Scores scores = scores_of(optimum, 15);
  Entries fields{{"task", json_text(optimum.task)},
                 {"score", scores.score},
                 {"lower", scores.lower},
                 {"upper", scores.upper},
                 {"kind", json_text(optimum.exact ? "exact" : "bounded")}};
  if (optimum.log) {
    fields.emplace_back("log_score", json_number(optimum.log->score));
    fields.emplace_back("log_lower", json_number(optimum.log->lower));
    fields.emplace_back("log_upper", json_number(optimum.log->upper));
  }
  fields.emplace_back("assignment", json_object(assignment));
  return json_object(fields) + '\n';
}

std::string optimum_text(const Optimum& optimum) {
  std::string out;
  if (optimum.task == "mpe") {
    for (const auto& [atom, value] : optimum.assignment)
      out += fmt::format("{}{}\n", value ? "" : "\\+", atom);
    out += "% Probability: ";
  } else {
    Entries entries;
    for (const auto& [atom, value] : optimum.assignment)
      entries.emplace_back(atom, value ? "1 " : "0 ");
    out = dictionary_text(entries) + "SCORE: ";
  }
  const Scores scores = scores_of(optimum, 10);
  const bool is_estimate =
      optimum.log ? optimum.log->score != optimum.log->lower : optimum.score != optimum.lower;
  out += fmt::format("{}{}\n", is_estimate ? "~" : "", scores.score);
  if (optimum.exact) return out;
  return out +
         fmt::format("% Not proved best: the optimum is in [{}, {}]\n", scores.lower, scores.upper);
}

std::string estimates_text(const Samples& samples, Format format) {
  Entries entries;
  for (std::size_t atom = 0; atom < samples.atoms.size(); ++atom) {
    double count = 0;
    for (std::size_t world = 0; world < samples.size; ++world)
      count += samples.holds(world, atom) ? 1 : 0;
    const double share = count / static_cast<double>(samples.size);
    entries.emplace_back(samples.atoms[atom], format == Format::kJson
                                                  ? json_number(share)
                                                  : fmt::format("{:<10.8g}", share));
  }
  if (format == Format::kText) {
    return fmt::format("% Probability estimate after {} samples:\n{}", samples.size,
                       dictionary_text(entries));
  }
  return fmt::format("{{\"task\": \"sample\", \"worlds\": {}, \"estimates\": {}}}\n", samples.size,
                     json_object(entries));
}

void write_world_text(std::string& out, const Samples& samples, std::size_t world) {
  const SampleOptions& how = samples.options;
  if (world > 0 && !how.oneline) out += "----------------\n";
  const std::size_t start = out.size();
  const auto next_item = [&]() -> std::string& {
    return out.size() == start ? out : out += how.oneline ? ' ' : '\n';
  };
  for (std::size_t atom = 0; atom < samples.atoms.size(); ++atom) {
    const bool holds = samples.holds(world, atom);
    if (!holds && !how.as_evidence && atom < samples.queries) continue;
    next_item().append(how.as_evidence ? "evidence(" : "").append(holds ? "" : "\\+");
    out.append(samples.atoms[atom]).append(how.as_evidence ? ")." : ".");
  }
  if (how.with_probability) {
    next_item() += "% Probability: " + probability_of_log(samples.log_probabilities[world], 8);
  }
  out += '\n';
}

void write_world_json(std::string& out, const Samples& samples, std::size_t world) {
  Entries entries;
  for (std::size_t atom = 0; atom < samples.atoms.size(); ++atom) {
    entries.emplace_back(samples.atoms[atom], samples.holds(world, atom) ? "true" : "false");
  }
  out.append(world > 0 ? ",\n" : "\n") += json_object(entries);
}

std::string table_header(const Samples& samples, char separator) {
  std::string out;
  for (const std::string& atom : samples.atoms) {
    if (!out.empty()) out += separator;
    const bool is_quoted = atom.find_first_of(std::string{separator, '"'}) != std::string::npos;
    if (is_quoted) out += '"';
    for (const char c : atom) out.append(c == '"' ? 2 : 1, c);
    if (is_quoted) out += '"';
  }
  return out + (samples.options.with_probability ? separator + std::string("probability\n") : "\n");
}

void write_world_row(std::string& out, const Samples& samples, std::size_t world, char separator) {
  for (std::size_t atom = 0; atom < samples.atoms.size(); ++atom) {
    out.append(atom > 0 ? 1 : 0, separator) += samples.holds(world, atom) ? "true" : "false";
  }
  if (samples.options.with_probability)
    out += separator + probability_of_log(samples.log_probabilities[world], 15);
  out += '\n';
}

std::string json_tail(const Samples& samples) {
  if (!samples.options.with_probability) return "\n]}\n";
  std::vector<std::string> logs(samples.size);
  std::ranges::transform(samples.log_probabilities, logs.begin(), json_number);
  return fmt::format("\n], \"log_probabilities\": {}}}\n", bracketed(logs));
}

}  // namespace

void Optimum::write(Format format, const TextSink& sink) const {
  require_text_or_json(format, task);
  sink(format == Format::kJson ? optimum_json(*this) : optimum_text(*this));
}

void Learned::write(Format format, const TextSink& sink) const {
  require_text_or_json(format, "lfi");
  std::vector<std::string> texts;
  std::vector<std::string> values;
  for (const Parameter& one : parameters) {
    values.push_back(float_text(std::round(one.value * 1e8) / 1e8));
    texts.push_back(format == Format::kText ? one.text
                                            : json_object({{"text", json_text(one.text)},
                                                           {"line", std::to_string(one.where.line)},
                                                           {"value", json_number(one.value)}}));
  }
  if (format == Format::kText) {
    return sink(fmt::format("{} {} {} {}\n", float_text(score), bracketed(values), bracketed(texts),
                            iterations));
  }
  sink(json_object({{"task", json_text("lfi")},
                    {"score", json_number(score)},
                    {"iterations", std::to_string(iterations)},
                    {"converged", converged ? "true" : "false"},
                    {"parameters", bracketed(texts, ",\n")}}) +
       '\n');
}

void Samples::write(Format format, const TextSink& sink) const {
  constexpr std::size_t kChunk = 1 << 16;
  if (options.estimate) {
    require_text_or_json(format, "sample --estimate");
    return sink(estimates_text(*this, format));
  }
  const bool is_table = format == Format::kCsv || format == Format::kTsv;
  const char separator = format == Format::kCsv ? ',' : '\t';
  std::string out = is_table ? table_header(*this, separator) : "";
  if (format == Format::kJson) out = R"({"task": "sample", "samples": [)";
  for (std::size_t world = 0; world < size; ++world) {
    if (is_table) {
      write_world_row(out, *this, world, separator);
    } else {
      (format == Format::kJson ? write_world_json : write_world_text)(out, *this, world);
    }
    if (out.size() >= kChunk) sink(std::exchange(out, {}));
  }
  sink(format == Format::kJson ? out + json_tail(*this) : out);
}

}  // namespace oddslog
