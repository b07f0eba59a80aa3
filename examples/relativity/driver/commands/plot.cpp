#include "commands/plot.hpp"
#include "hexaspire/relativity/kerr/quasinormal.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <nlohmann/json.hpp>

#include "analysis/comparison.hpp"
#include "analysis/provenance.hpp"
#include "draw_script.hpp"
#include "hexaspire/relativity/kerr/schwarzschild_quasinormal.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS declares it nowhere

namespace hexaspire::driver {
namespace {

using Json = nlohmann::ordered_json;
using Complex = std::complex<double>;
using Group = std::vector<Comparison>;

std::string frequency_text(Complex omega) {
  return fmt::format("{:.6f} - {:.6f}i", omega.real(), -omega.imag());
}

/// Leaver's frequency, where it applies.
std::optional<Complex> expected_frequency(const io::ModeName& mode, const Provenance& run) {
  const std::optional<Hole> hole = run.ringing_hole();
  if (!hole || mode.l < 2 || mode.l > relativity::max_quasinormal_l) return {};
  try {
    // Of the two fundamentals in a multipole, the one that turns with the hole lasts longer.
    return relativity::kerr_frequency({mode.l, std::abs(mode.m), 0}, std::abs(hole->spin),
                                      hole->mass);
  } catch (const std::exception&) {
    return {};  // beyond the reach of the continued fraction
  }
}

void print_errors(const Group& group) {
  bool has_heading = false;
  for (const Comparison& sphere : group) {
    if (sphere.errors.empty()) continue;
    if (!std::exchange(has_heading, true)) {
      fmt::print(
          "\n  Largest error against the exact waveform, as a fraction of its peak\n  {:<12}", "");
      for (const MethodError& error : sphere.errors) fmt::print("{:>16}", error.method);
      fmt::print("\n");
    }
    fmt::print("  r = {:<8g}", sphere.mode.radius);
    for (const MethodError& error : sphere.errors) fmt::print("{:>16.2e}", error.largest);
    fmt::print("\n");
  }
}

void print_frequencies(const Group& group, const Provenance& run) {
  const std::optional<Complex> expected = expected_frequency(group[0].mode, run);
  fmt::print("\n  Ringdown frequency\n");
  for (const Comparison& sphere : group) {
    fmt::print("  r = {:<8g}", sphere.mode.radius);
    if (!sphere.fit ||
        std::abs(sphere.fit->modes[0].error) > 0.05 * std::abs(sphere.fit->modes[0].omega)) {
      fmt::print("   no ringdown found; it needs about 30 M after the peak\n");
      continue;
    }
    const relativity::RingdownMode& mode = sphere.fit->modes[0];
    fmt::print("   {}  ± {:.0e}", frequency_text(mode.omega), std::abs(mode.error));
    if (expected) {
      fmt::print("   relative error {:.1e} (real), {:.1e} (imaginary)",
                 std::abs(mode.omega.real() / expected->real() - 1),
                 std::abs(mode.omega.imag() / expected->imag() - 1));
    }
    fmt::print("\n");
  }
  if (expected)
    fmt::print("  {:<12}   {}  (Leaver's method)\n", "expected", frequency_text(*expected));
}

Json curve(const io::Waveform& wave) {
  std::vector<double> re, im;
  for (const Complex& value : wave.values) {
    re.push_back(value.real());
    im.push_back(value.imag());
  }
  return {{"t", wave.times}, {"re", re}, {"im", im}};
}

Json panel(const Comparison& sphere, const Provenance& run) {
  const io::ModeName& mode = sphere.mode;
  Json result{{"variable", mode.variable},
              {"l", mode.l},
              {"m", mode.m},
              {"radius", mode.radius},
              {"wave", curve(sphere.wave)},
              {"errors", Json::array()}};
  if (!sphere.errors.empty()) result["exact"] = curve(sphere.exact);
  for (const MethodError& error : sphere.errors) {
    result["errors"].push_back(
        {{"method", error.method}, {"t", error.times}, {"fraction", error.fractions}});
  }
  if (sphere.fit) {
    const relativity::RingdownMode& slowest = sphere.fit->modes[0];
    result["fit"] = {
        {"omega", {slowest.omega.real(), slowest.omega.imag()}},
        {"amplitude", std::abs(slowest.amplitude) + std::abs(slowest.mirror_amplitude)},
        {"window", {sphere.fit->start, sphere.fit->end}}};
  }
  if (const auto omega = expected_frequency(mode, run))
    result["expected"] = {omega->real(), omega->imag()};
  return result;
}

/// At most three: one for each mode or, of a single mode, the first, middle and last radius.
Json panels(const std::vector<Group>& groups, const Provenance& run) {
  Json list = Json::array();
  for (const Group& group : groups) {
    for (std::size_t k = 0; k < group.size(); ++k) {
      const bool at_end = k == 0 || k + 1 == group.size();
      if (k == group.size() / 2 || (at_end && groups.size() == 1))
        list.push_back(panel(group[k], run));
    }
  }
  return list;
}

/// The exit status of the drawing script, which reads `job` on its standard input.
int run_script(const char* python, const char* script, std::FILE* job) {
  constexpr int not_found = 127;
  ::lseek(::fileno(job), 0, SEEK_SET);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ::fileno(job), STDIN_FILENO);
  const std::array<const char*, 4> line{python, "-c", script, nullptr};
  pid_t child = 0;
  const int failure = posix_spawnp(&child, python, &actions, nullptr,
                                   const_cast<char* const*>(line.data()), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (failure != 0 || ::waitpid(child, &status, 0) < 0) return not_found;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

/// Debian's modules belong to /usr/bin/python3, which need not be first on the PATH.
void draw(const char* script, const Json& job) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  const std::string text = job.dump(-1, ' ', false, Json::error_handler_t::replace);
  if (!file || std::fputs(text.c_str(), file.get()) < 0 || std::fflush(file.get()) != 0) {
    throw RunError("cannot write a temporary file for the picture; free some space in /tmp");
  }
  const char* const chosen = std::getenv("HEXASPIRE_PYTHON");
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"/usr/bin/python3", "python3"}) {
    const int status = run_script(python, script, file.get());
    if (status == 0) return;
    if (status != 127) throw RunError("the picture could not be drawn");
  }
  throw RunError(
      "the picture needs Python with matplotlib, and a slice h5py too; install python3-matplotlib "
      "and python3-h5py, or name "
      "another interpreter in HEXASPIRE_PYTHON");
}

/// Whether a file starts like our pictures: a PNG from matplotlib, at 130 dots per inch.
bool is_our_picture(const std::filesystem::path& path) {
  using namespace std::string_view_literals;
  std::string start(256, '\0');
  std::ifstream(path, std::ios::binary)
      .read(start.data(), static_cast<std::streamsize>(start.size()));
  return start.find("Software\0Matplotlib"sv) != std::string::npos &&
         start.find("pHYs\0\0\x13\xFE"sv) != std::string::npos;
}

std::string picture_path(const PlotOptions& options) {
  if (!options.picture.empty()) {
    return std::filesystem::path(options.picture).has_extension() ? options.picture
                                                                  : options.picture + ".png";
  }
  const std::filesystem::path usual =
      std::filesystem::path(options.directory) / (options.slice ? "slice.png" : "waveform.png");
  std::error_code missing;
  if (file_size(usual, missing) == 0 || missing || is_our_picture(usual)) return usual;
  throw InputError("the picture would replace ", usual.string(),
                   ", which hexaspire did not draw; move it away, or name a file with --picture");
}

/// JSON holds only UTF-8, and a path may be any bytes.
Json bytes_of(const std::string& path) {
  return std::vector<unsigned char>(path.begin(), path.end());
}

void plot_slice(const PlotOptions& options, const std::string& picture) {
  if (!exists(std::filesystem::path(options.directory) / "fields.xdmf")) {
    throw InputError(options.directory,
                     " holds no fields (fields.xdmf); evolve with output.field_interval");
  }
  const Provenance run = read_provenance(options.directory);
  draw(draw_slice_script, {{"directory", bytes_of(options.directory)},
                           {"picture", bytes_of(picture)},
                           {"plane", options.plane},
                           {"field", options.field},
                           {"time", options.time ? Json(*options.time) : Json()},
                           {"reach", options.reach},
                           {"mass", run.mass.value_or(1)},
                           {"spin", run.spin}});
  fmt::print("Picture: {}\n", picture);
}

}  // namespace

void plot_directory(const PlotOptions& options) {
  const std::filesystem::path directory = options.directory;
  const std::string picture = picture_path(options);
  if (options.slice) return plot_slice(options, picture);
  std::optional<std::filesystem::path> reference;
  std::error_code ignored;
  for (const std::filesystem::path& usual :
       {directory / "reference", canonical(directory, ignored) += "-reference"}) {
    if (is_directory(usual, ignored)) reference = usual;
  }
  if (!options.reference.empty()) reference = options.reference;
  const std::vector<Group> groups = compare(directory, reference, options.mode);
  const Provenance run = read_provenance(directory);
  for (const Group& group : groups) {
    fmt::print("{}, l = {}, m = {}\n", group[0].mode.variable, group[0].mode.l, group[0].mode.m);
    print_errors(group);
    print_frequencies(group, run);
    fmt::print("\n");
  }
  std::fflush(stdout);
  draw(draw_script, {{"picture", bytes_of(picture)},
                     {"command", run.command},
                     {"mass", run.mass.value_or(0)},
                     {"panels", panels(groups, run)}});
  fmt::print("Picture: {}\n", picture);
}

}  // namespace hexaspire::driver
