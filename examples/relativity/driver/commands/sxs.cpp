#include "commands/sxs.hpp"

#include <algorithm>
#include <iostream>

#include "analysis/provenance.hpp"
#include "hexaspire/relativity/formats/sxs_writer.hpp"
#include "platform/file_record.hpp"

namespace hexaspire::driver {

void write_sxs(const SxsOptions& options) {
  const Provenance run = read_provenance(options.directory);
  const bool converts = run.kerr_schild && !options.coordinate_time;
  const relativity::SxsWriter writer(options.directory, converts ? run.mass : std::nullopt);
  const std::filesystem::path output = options.output.empty() ? options.directory : options.output;
  FileNames names;
  for (const std::string& name : writer.file_names())
    names.insert(names.end(), {name, name + ".part"});

  io::make_directory(output);
  FileRecord record(output);
  const auto is_unknown = [&](const std::string& name) {
    return exists(output / name) && !record.owns(name);
  };
  if (std::any_of(names.begin(), names.end(), is_unknown)) {
    record.adopt(sxs_files_made_from(options.directory, output));
  }
  record.require_free(names);
  record.claim(names);
  // One that this run does not give would be left over from other waveforms.
  for (const std::string& name : sxs_files()) {
    if (record.owns(name) && std::count(names.begin(), names.end(), name) == 0) {
      std::filesystem::remove(output / name);
    }
  }
  writer.write(output);
  FileRecord(output).seal(names);
  for (const std::string& name : writer.file_names()) {
    std::cerr << "Wrote " + (output / name).string() + "\n";
  }
}

}  // namespace hexaspire::driver
