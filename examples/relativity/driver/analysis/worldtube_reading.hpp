#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "commands/extract.hpp"
#include "hexaspire/relativity/formats/worldtube_reader.hpp"

namespace hexaspire::driver {

/// What the command line says about how to read the files.
relativity::WorldtubeOptions reading_options(const ExtractOptions& options);

/// Prints how a file is read and why, and returns the same for the summary. Throws if no reading
/// makes the data physical, unless the user has chosen one.
nlohmann::ordered_json report_reading(const std::string& path,
                                      const relativity::WorldtubeReader& reader,
                                      const relativity::WorldtubeOptions& options);

}  // namespace hexaspire::driver
