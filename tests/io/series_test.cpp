#include "hexaspire/io/series.hpp"

#include <fstream>

#include "hexaspire/formats/mode_reader.hpp"
#include "hexaspire/io/mode_writer.hpp"
#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

namespace series_tests {
using namespace hexaspire;
using testing::ScratchDirectory;

TEST_CASE_METHOD(ScratchDirectory, "Modes are read back exactly, after a crash and a resumption") {
  const io::ModeFormat format = GENERATE(io::ModeFormat::hdf5, io::ModeFormat::text);
  const std::vector<io::ModeName> modes{{"b", 3, -1, 7.25}, {"a", 2, 2, 10}, {"b", 0, 0, 10}};
  const auto row = [](double t) {
    return std::vector<std::complex<double>>{{t / 3, 1e-300}, {-t, 0.1}, {std::exp(t), 5e-324}};
  };
  {
    io::ModeWriter writer(directory, modes, format);
    for (const double t : {0.0, 0.1, 7.0, 8.0}) writer.append(t, row(t));
  }
  std::ofstream(directory / "journal" / "modes_b.rows", std::ios::app) << "half a row";
  io::ModeWriter writer(directory, modes, format, 2);
  writer.append(0.2, row(0.2));
  writer.finish();

  CHECK(io::list_modes(directory).size() == modes.size());
  for (std::size_t k = 0; k < modes.size(); ++k) {
    const io::Waveform wave = io::read_mode(directory, modes[k]);
    CHECK(wave.times == std::vector{0.0, 0.1, 0.2});
    CHECK(wave.values == std::vector{row(0)[k], row(0.1)[k], row(0.2)[k]});
    CHECK(wave.superseded_rows == 0);
  }
}

TEST_CASE_METHOD(ScratchDirectory, "A series longer than the journal's blocks loses no row") {
  const std::size_t width = 3000, rows = 200;
  io::Series series(directory, "wide",
                    {{"wide.h5", {{"a", 1}, {"b", width - 2}}}, {"t.tsv", {{"", 1}}}});
  std::vector<double> times;
  for (std::size_t i = 0; i < rows; ++i) {
    times.push_back(0.5 * static_cast<double>(i));
    series.append(times.back(), std::vector<double>(width, times.back()));
  }
  series.finish_without_journal();
  CHECK(io::read_table(directory / "t.tsv").columns == std::vector{times, times});
  CHECK(io::read_table(h5::File::open(directory / "wide.h5").dataset("b")).columns.back() == times);
  CHECK(!exists(directory / "journal"));
}

TEST_CASE_METHOD(ScratchDirectory, "A journal that cannot be resumed is refused and kept") {
  const std::vector<std::string> columns{"t", "x"};
  io::TableWriter(directory, "a.tsv", columns).append(1, std::vector{2.0});
  CHECK_THROWS_WITH(io::TableWriter(directory, "a.tsv", columns, 2), Says("holds 1 rows"));
  CHECK_THROWS_WITH(io::TableWriter(directory, "a.tsv", {"t", "x", "y"}, 1), Says("other output"));
  io::TableWriter resumed(directory, "a.tsv", columns, 1);
  CHECK_THROWS_WITH(resumed.append(2, std::vector{1.0, 2.0}), Says("room for 1"));
  resumed.finish();
  CHECK(io::read_table(directory / "a.tsv").column("X") == std::vector{2.0});
}

TEST_CASE_METHOD(ScratchDirectory, "Withheld files keep the rows beyond the point of resuming") {
  const std::vector<std::string> columns{"t", "x"};
  const auto times = [&] { return io::read_table(directory / "a.tsv").column("t"); };
  {
    io::TableWriter first(directory, "a.tsv", columns);
    for (const double t : {1, 2, 3}) first.append(t, std::vector{t});
  }
  io::TableWriter resumed(directory, "a.tsv", columns, 1);
  resumed.withhold(true);
  resumed.append(2, std::vector{2.0});
  resumed.finish();
  CHECK(times() == std::vector{1.0, 2.0, 3.0});
  resumed.withhold(false);
  resumed.publish();
  CHECK(times() == std::vector{1.0, 2.0});
}

}  // namespace series_tests
