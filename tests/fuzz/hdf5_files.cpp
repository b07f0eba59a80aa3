// Sound HDF5 files with any shapes and values give a result or an Error. The bytes steer changes to
// a good worldtube, since damaging the file itself would test HDF5 and not our readers.

#include <fuzzer/FuzzedDataProvider.h>

#include <numbers>

#include "hexaspire/formats/mode_reader.hpp"
#include "hexaspire/relativity/formats/worldtube_reader.hpp"
#include "support/scratch_directory.hpp"

using namespace hexaspire;

namespace {

/// Flat space, in rows that start with the time unless the layout is the legacy one.
void write_field(const h5::Group& group, const std::string& name, h5::Shape shape, bool is_one,
                 FuzzedDataProvider& bytes) {
  const auto pick = [&](std::size_t most) {
    return bytes.ConsumeIntegralInRange<std::size_t>(0, most);
  };
  const std::size_t change = pick(255);
  if (change == 1) return;
  if (change == 2) shape[pick(shape.size() - 1)] = pick(60);
  const std::size_t width = shape.back(), first = shape.size() - 1;
  std::vector<double> values(first == 1 ? shape[0] * width : width);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t row = i / width, column = i % width;
    if (column < first) {
      values[i] = static_cast<double>(row);
    } else if (is_one) {
      values[i] = width - first == 45 ? 1 : column == first ? std::sqrt(4 * std::numbers::pi) : 0;
    }
  }
  if (change > 200 && !values.empty()) bytes.ConsumeData(&values[pick(values.size() - 1)], 8);
  if (change == 3) shape = {values.size(), 1, 1};
  values.push_back(0);
  const h5::Dataset dataset = group.write(name, shape, values.data());
  if (change == 4)
    dataset.set_attribute("Legend", std::vector(pick(12), bytes.ConsumeRandomLengthString(8)));
  if (change == 5) dataset.set_attribute("Legend", 1.0);
}

void write_worldtube(const h5::File& file, FuzzedDataProvider& bytes) {
  const int layout = bytes.ConsumeIntegralInRange(0, 3);
  const std::size_t rows = bytes.PickValueInArray({2, 1, 0});
  const std::size_t width = bytes.PickValueInArray({50, 45, 18, 15, 8, 6, 2, 1, 0});
  for (std::size_t field = 0; field < (layout == 2 ? 46 : 30); ++field) {
    const std::string name = layout == 2 ? relativity::detail::adm_field_name(field)
                                         : relativity::detail::worldtube_field_name(field);
    const bool is_one = field == 0 || field == 3 || field == 5 || field == 9;
    if (layout != 3) write_field(file, name + ".dat", {rows, width + 1}, is_one, bytes);
    const std::string group = name.substr(0, name.find_last_not_of("xyz") + 1);
    for (std::size_t row = 0; layout == 3 && row < rows; ++row) {
      const std::string step = message(group, "/Step", row), part = name.substr(group.size());
      if (!file.contains(group)) file.create_group(group);
      if (!file.contains(step)) file.create_group(step).set_attribute("Time", row);
      write_field(file.group(step), part.empty() ? "scalar" : part, {width}, is_one, bytes);
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const testing::ScratchDirectory scratch;
  const std::filesystem::path path = scratch.directory / "CceR0010.h5";
  FuzzedDataProvider bytes(data, size);
  write_worldtube(h5::File::create(path), bytes);
  try {
    relativity::WorldtubeReader reader(path);
    const relativity::Extractor extractor(reader.quadrature(), reader.l_max());
    for (std::size_t row = 0; row < reader.times().size(); ++row) {
      extractor.extract(reader.radius(), reader.read(row));
    }
  } catch (const Error&) {
    // Refused, as it may be.
  }
  try {
    io::to_waveform(io::read_table(h5::File::open(path).dataset("gxx.dat")));
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
