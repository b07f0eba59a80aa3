#include "run/recorder.hpp"

#include "run/horizon_meter.hpp"

namespace hexaspire::driver {
namespace {

std::size_t rows_in(const std::optional<io::CheckpointHeader>& header, const std::string& name) {
  return header ? static_cast<std::size_t>(stored_number(*header, name)) : 0;
}

relativity::WaveRecorderOptions wave_options(const Settings& settings) {
  const ExtractionSettings& extraction = settings.extraction;
  const OutputSettings& output = settings.output;
  return {
      .radii = extraction.radii,
      .interval = extraction.interval,
      .l_max = extraction.l_max,
      .mass = settings.black_hole.mass,
      .psi4 = extraction.psi4,
      .format = output.format,
      .worldtube_l_max = output.worldtube ? std::optional(output.worldtube_l_max) : std::nullopt,
      .worldtube_m_order = output.worldtube_m_order};
}

}  // namespace

Recorder::Recorder(const std::filesystem::path& directory, const Settings& settings,
                   const Simulation& simulation, const Communicator& ranks, const Restart& restart)
    : settings_(settings),
      ranks_(ranks),
      waves_(directory, wave_options(settings), simulation.spheres(), ranks,
             rows_in(restart.header, "wave_rows")) {
  const auto add = [&](const char* file, std::vector<std::string> columns, Table table) {
    columns.insert(columns.begin(), "t");
    ranks_.run_on_root([&] {
      table.writer = std::make_unique<io::TableWriter>(directory, file, columns,
                                                       rows_in(restart.header, table.rows_name));
    });
    tables_.push_back(std::move(table));
  };
  const auto constraints = [&simulation](double t) {
    const ConstraintNorms norms = simulation.constraints(t);
    return std::vector<double>(norms.begin(), norms.end());
  };
  add("constraints.tsv", {constraint_names.begin(), constraint_names.end()},
      {"constraint_rows", settings.output.constraint_interval, constraints});
  if (settings.horizon.interval > 0) {
    add("horizon.tsv", HorizonMeter::columns(),
        {"horizon_rows", settings.horizon.interval, HorizonMeter(settings, simulation, ranks)});
  }
  if (has_reached(restart.time(), restart.written_until)) return;
  withheld_until_ = restart.written_until;
  withhold(true);
}

void Recorder::withhold(bool withheld) {
  waves_.withhold(withheld);
  for (Table& table : tables_) {
    if (table.writer) table.writer->withhold(withheld);
  }
}

void Recorder::add_to(ObserverList& observers) {
  observers.add(std::ref(waves_));
  for (Table& table : tables_) {
    observers.add(every(table.interval, [this, &table](double t) {
      record(table, multiples_reached(t, table.interval) * table.interval);
    }));
  }
  observers.add(at_each_pause([this](const Pause& pause) {
    if (!withheld_until_ || !has_reached(pause.t, *withheld_until_)) return;
    withheld_until_.reset();
    withhold(false);
  }));
}

void Recorder::record(Table& table, double t) {
  const std::vector<double> row = table.measure(t);
  ranks_.run_on_root([&] { table.writer->append(t, row); });
}

void Recorder::secure(io::CheckpointHeader& header) {
  waves_.sync();
  ranks_.run_on_root([&] {
    header.numbers["wave_rows"] = static_cast<double>(waves_.rows());
    for (Table& table : tables_) {
      table.writer->sync();
      header.numbers[table.rows_name] = static_cast<double>(table.writer->rows());
    }
  });
}

void Recorder::finish(bool finished) {
  // These rows follow the last checkpoint, so that a run which is extended drops them again.
  const double end = settings_.evolution.final_time;
  for (Table& table : tables_) {
    if (finished && !is_multiple(end, table.interval)) record(table, end);
  }
  waves_.finish();
  ranks_.run_on_root([&] {
    for (Table& table : tables_) table.writer->finish();
  });
}

}  // namespace hexaspire::driver
