#pragma once

#include <complex>
#include <cstddef>
#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/io/mode_name.hpp"
#include "hexaspire/io/series.hpp"

namespace hexaspire::io {

/// A series of complex modes in the layout of the Einstein Toolkit's Multipole thorn.
class ModeWriter : public Series {
 public:
  /// Two writers in one directory need different variables.
  ModeWriter(const std::filesystem::path& directory, const std::vector<ModeName>& modes,
             ModeFormat format, std::size_t resume_rows = 0)
      : ModeWriter(directory, arrange(modes, format), resume_rows) {}

  /// One value for each mode, in the order that the constructor was given.
  void append(double time, std::span<const std::complex<double>> values) {
    if (values.size() != order_.size()) {
      throw InputError("a row has ", values.size(), " values for ", order_.size(), " modes");
    }
    std::vector<double> row;
    row.reserve(2 * values.size());
    for (const std::size_t k : order_) row.insert(row.end(), {values[k].real(), values[k].imag()});
    Series::append(time, row);
  }

 private:
  struct Arrangement {
    std::string name;
    std::vector<SeriesFile> files;
    std::vector<std::size_t> order;  ///< the index of the mode in each table
  };

  ModeWriter(const std::filesystem::path& directory, const Arrangement& plan,
             std::size_t resume_rows)
      : Series(directory, plan.name, plan.files, resume_rows), order_(plan.order) {}

  static Arrangement arrange(const std::vector<ModeName>& modes, ModeFormat format) {
    std::map<std::string, std::vector<std::size_t>> members;
    std::set<std::string> seen;
    for (std::size_t k = 0; k < modes.size(); ++k) {
      if (!seen.insert(file_name(modes[k], ModeFormat::text)).second) {
        throw InputError("two modes of ", modes[k].variable, " would both be named ",
                         dataset_name(modes[k]), "; keep radii at least 0.01 apart");
      }
      members[file_name(modes[k], format)].push_back(k);
    }
    Arrangement plan{modes.empty() ? "modes" : "modes_" + modes[0].variable, {}, {}};
    for (const auto& [file, indices] : members) {
      plan.files.push_back({file, {}});
      for (const std::size_t k : indices) {
        plan.files.back().tables.push_back({.dataset = dataset_name(modes[k]), .values = 2});
        plan.order.push_back(k);
      }
    }
    return plan;
  }

  std::vector<std::size_t> order_;
};

}  // namespace hexaspire::io
