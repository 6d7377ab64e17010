#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <mutex>
#include <type_traits>

#include "bindings/arrow.h"
#include "bindings/call.h"
#include "bindings/columns.h"
#include "oddslog/internal.h"

namespace oddslog::python {
namespace {

using Texts = std::vector<std::string>;

// A model that several Python threads may use: their calls take turns.
class SharedModel {
 public:
  SharedModel()
      : model_(
            {.warning = [this](const Diagnostic& warning) { call_->warnings.push_back(warning); },
             .statistic =
                 [this](const std::string& phase, double seconds, const std::string& detail) {
                   call_->statistics.emplace_back(phase, seconds, detail);
                 }}) {}

  // Runs `work(model, options)` in its turn.
  template <typename Work>
  auto use(Call& call, const Work& work) {
    return call.run([&](Options options) {
      const std::unique_lock turn = wait_for_turn(call, options.timeout);
      call_ = &call;
      if constexpr (std::is_void_v<decltype(work(model_, options))>) {
        work(model_, options);
        return std::optional<bool>();  // None
      } else {
        return work(model_, options);
      }
    });
  }

 private:
  // Takes the wait off the `timeout`.
  std::unique_lock<std::timed_mutex> wait_for_turn(const Call& call,
                                                   std::optional<double>& timeout) {
    constexpr std::chrono::duration<double> kPause(0.025);
    std::unique_lock turn(mutex_, std::defer_lock);
    while (!turn.try_lock_for(kPause)) {
      if (call.interrupted()) throw Error(ErrorKind::kInterrupted, {"interrupted"});
      if (process_ != getpid()) {
        throw Error(ErrorKind::kUsage,
                    {.message = "another thread was using the model when this process was forked",
                     .hint = "make a new model here, or fork between calls"});
      }
      if (timeout && (*timeout -= kPause.count()) <= 0) {
        throw Error(ErrorKind::kLimit,
                    {"the time limit ran out while another thread had the model"});
      }
    }
    process_ = getpid();
    return turn;
  }

  std::timed_mutex mutex_;
  std::atomic<pid_t> process_ = getpid();  // Of the last turn.
  Call* call_ = nullptr;                   // Whose turn it is.
  Model model_;
};

// `run` maps a list of bytes to another, and must outlive the cluster.
Cluster python_cluster(nb::handle run, unsigned slots) {
  const auto call_run = [run](const Texts& tasks) {
    const nb::gil_scoped_acquire held;
    nb::list sent;
    for (const std::string& task : tasks) sent.append(to_bytes(task));
    Texts results;
    for (const nb::handle result : run(sent)) results.push_back(from_bytes(nb::bytes(result)));
    return results;
  };
  return {call_run, slots};
}

// A method of Model that takes a predicate, its columns, `Arguments` and the options.
template <auto method, typename... Arguments>
auto change_facts(SharedModel& shared, Call& call, const std::string& predicate,
                  const GivenColumns& given, Arguments... arguments) {
  const std::vector<FactColumn> columns = to_columns("<" + predicate + ">", given);
  return shared.use(call, [&](Model& model, const Options& options) {
    return (model.*method)(predicate, columns, arguments..., options);
  });
}

auto add_triples(SharedModel& shared, Call& call, const GivenColumns& given,
                 std::optional<std::size_t> probability) {
  const std::vector<FactColumn> columns = to_columns("<triples>", given);
  return shared.use(call, [&](Model& model, const Options& options) {
    model.add_triples(columns, probability, options);
  });
}

auto add_triples_file(SharedModel& shared, Call& call, const std::string& path,
                      const LoadOptions& how) {
  return shared.use(
      call, [&](Model& model, const Options& options) { model.add_triples(path, how, options); });
}

auto add_table(SharedModel& shared, Call& call, const std::string& source,
               const GivenColumns& given, const LoadOptions& how) {
  std::vector<FactColumn> columns = to_columns(source.substr(source.find('=') + 1), given);
  return shared.use(call, [&](Model& model, const Options& options) {
    (model.*Internal::kAddTable)(source, std::move(columns), how, options);
  });
}

// A method of Model that takes `Arguments` and then the options.
template <auto method, typename... Arguments>
auto forward(SharedModel& shared, Call& call, const Arguments&... arguments) {
  return shared.use(call, [&](Model& model, const Options& options) {
    return (model.*method)(arguments..., options);
  });
}

}  // namespace

void bind_model(nb::module_& module) {
  nb::class_<Query>(module, "Query")
      .def(nb::init<Texts, Texts>())
      .def("bind", [](Query& query,
                      const GivenColumns& given) { query.bind = to_columns("<bind>", given); })
      .def_rw("without_program_evidence", &Query::without_program_evidence);
  nb::class_<FactColumn>(module, "Column").def_ro("name", &FactColumn::name);
  module.def("arrow_columns", [](const std::string& table, nb::handle data) {
    return arrow_columns(table, "", data);
  });
  nb::class_<LoadOptions>(module, "LoadOptions")
      .def(nb::init<>())
      .def_rw("header", &LoadOptions::header, nb::arg("value").none())
      .def_rw("text", &LoadOptions::text)
      .def_rw("columns", &LoadOptions::columns)
      .def_rw("encoding", &LoadOptions::encoding)
      .def_rw("confidence_property", &LoadOptions::confidence_property)
      .def_rw("list_skipped_axioms", &LoadOptions::list_skipped_axioms);

  nb::class_<SharedModel>(module, "Model")
      .def(nb::init<>())
      .def("add_program", forward<&Model::add_program, std::string, std::string>)
      .def("add_program_file",
           [](SharedModel& shared, Call& call, const std::string& path, const LoadOptions& how) {
             return shared.use(call, [&](Model& model, const Options& options) {
               model.add_program_file(path, options, how);
             });
           })
      .def("add_facts", change_facts<&Model::add_facts, std::optional<std::size_t>>, nb::arg(),
           nb::arg(), nb::arg(), nb::arg().none())
      .def("replace_facts", change_facts<&Model::replace_facts, std::optional<std::size_t>>,
           nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("remove_facts", change_facts<&Model::remove_facts>)
      .def("fingerprint",
           [](SharedModel& shared, Call& call) {
             return shared.use(call, [](Model& model, const Options&) {
               return (model.*Internal::kFingerprint)();
             });
           })
      .def("query_share",
           [](SharedModel& shared, Call& call, const Query& query) {
             return to_bytes(forward<Internal::kQueryShare>(shared, call, query));
           })
      .def("gather",
           [](SharedModel& shared, Call& call, const std::vector<nb::bytes>& given) {
             Texts shares;
             for (const nb::bytes& share : given) shares.push_back(from_bytes(share));
             return forward<Internal::kGather>(shared, call, shares);
           })
      .def("save", forward<&Model::save, std::string>)
      .def("add_tables", forward<&Model::add_tables, Texts, LoadOptions>)
      .def("add_table", add_table)
      .def("add_graph_prefixes", forward<Internal::kAddGraphPrefixes, Texts, LoadOptions>)
      .def("load_tables", forward<&Model::load_tables>)
      .def("add_graph", forward<&Model::add_graph, Texts, LoadOptions>)
      .def("add_triples", add_triples, nb::arg(), nb::arg(), nb::arg().none())
      .def("add_triples_file", add_triples_file)
      .def("add_rules", forward<&Model::add_rules, std::string, bool, LoadOptions>)
      .def("compile", forward<&Model::compile, Query>)
      .def("explain", forward<&Model::explain, Query, std::size_t>)
      .def("mpe", forward<&Model::mpe, Query>)
      .def("map", forward<&Model::map, Query>)
      .def("decide", forward<&Model::decide, Query>)
      .def("learn", forward<&Model::learn, Examples, LearnOptions>)
      .def("sample", forward<&Model::sample, Query, SampleOptions>)
      .def("ground", forward<&Model::ground, Query>)
      .def(
          "query",
          [](SharedModel& shared, Call& call, const Query& query, nb::handle run, unsigned slots) {
            const Cluster cluster = python_cluster(run, slots);
            return shared.use(call, [&](Model& model, const Options& options) {
              return model.query(query, options, run.is_none() ? nullptr : &cluster);
            });
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg());

  module.def("is_database", is_database);
  module.def("solve_task", [](Call& call, const nb::bytes& task) {
    const std::string bytes = from_bytes(task);
    return to_bytes(
        call.run([&](const Options& options) { return Cluster::solve(bytes, options); }));
  });
}

}  // namespace oddslog::python

NB_MODULE(_core, module) {
  nanobind::set_leak_warnings(false);  // Python need not free a model before it exits.
  module.attr("version") = std::string(oddslog::version());
  oddslog::python::bind_call(module);
  oddslog::python::bind_results(module);
  oddslog::python::bind_modes(module);
  oddslog::python::bind_model(module);
}
