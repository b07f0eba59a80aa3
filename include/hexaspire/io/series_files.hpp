#pragma once

// The files of a time series, and how they are made from its journal.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "hexaspire/io/hdf5.hpp"
#include "hexaspire/io/journal.hpp"
#include "hexaspire/io/text.hpp"

namespace hexaspire::io {

/// A two-dimensional array whose first column is the time.
struct SeriesTable {
  std::string dataset = {};              ///< its name in an HDF5 file
  std::size_t values = 0;                ///< columns after the time
  std::vector<std::string> legend = {};  ///< all column names: a header row, or attribute "Legend"
};

/// A name that ends in .h5 makes an HDF5 file of any number of tables. Any other makes a text file
/// of one table, separated by tabs if the name ends in .tsv and by spaces if not.
struct SeriesFile {
  std::string name;
  std::vector<SeriesTable> tables;
  std::function<void(const h5::File&)> add_metadata = {};

  bool is_hdf5() const { return name.ends_with(".h5"); }
  std::size_t values() const {
    std::size_t count = 0;
    for (const SeriesTable& table : tables) count += table.values;
    return count;
  }
};

namespace detail {

/// The journal is read in blocks of about 2 MB, so memory does not grow with it.
inline std::size_t rows_in_block(const Journal& journal) {
  return std::max<std::size_t>(1, (std::size_t{1} << 18) / journal.width());
}

/// `column` is where the file's values start in a row of the journal.
inline void write_hdf5(const Journal& journal, const SeriesFile& layout, std::size_t column,
                       const std::filesystem::path& path) {
  h5::File file = h5::File::create(path);
  const std::size_t block = rows_in_block(journal);
  std::vector<h5::Dataset> datasets;
  for (const SeriesTable& table : layout.tables) {
    const std::size_t width = table.values + 1;
    const std::size_t chunk =
        std::max<std::size_t>(1, std::min({journal.rows(), block, 1024 / width}));
    datasets.push_back(file.create_dataset(table.dataset, {journal.rows(), width},
                                           {.chunk = {chunk, width}, .extendable = true}));
    if (!table.legend.empty()) datasets.back().set_attribute("Legend", table.legend);
  }
  std::vector<double> part;
  for (std::size_t first = 0; first < journal.rows(); first += block) {
    const std::size_t count = std::min(block, journal.rows() - first);
    const std::vector<double> rows = journal.read(first, count);
    for (std::size_t k = 0, start = column; k < datasets.size(); ++k) {
      const std::size_t values = layout.tables[k].values;
      part.clear();
      for (std::size_t i = 0; i < count; ++i) {
        const double* row = &rows[i * journal.width()];
        part.push_back(row[0]);
        part.insert(part.end(), row + start, row + start + values);
      }
      datasets[k].write({first, 0}, {count, values + 1}, part.data());
      start += values;
    }
  }
  datasets.clear();
  if (layout.add_metadata) layout.add_metadata(file);
  file.close();
}

/// Adds a block of the journal's rows to a text file. The first block starts the file anew.
inline void write_text(const std::vector<double>& rows, std::size_t width, bool first_block,
                       const SeriesFile& layout, std::size_t column,
                       const std::filesystem::path& path) {
  const char separator = layout.name.ends_with(".tsv") ? '\t' : ' ';
  const SeriesTable& table = layout.tables.front();
  std::string text;
  if (first_block && !table.legend.empty()) {
    for (const std::string& name : table.legend) text += name + separator;
    text.back() = '\n';
  }
  for (std::size_t start = 0; start < rows.size(); start += width) {
    text += to_text(rows[start]);
    for (std::size_t c = 0; c < table.values; ++c) {
      text += separator;
      text += to_text(rows[start + column + c]);
    }
    text += '\n';
  }
  const RawFile file(path, O_WRONLY | O_CREAT | (first_block ? O_TRUNC : 0));
  file.write(file.size(), text.data(), text.size());
}

/// Writes every file in full, each to its path in `drafts`. The bytes depend on the rows alone.
inline void write_drafts(const Journal& journal, const std::vector<SeriesFile>& files,
                         const std::vector<std::filesystem::path>& drafts) {
  bool any_text = false;
  for (std::size_t k = 0, column = 1; k < files.size(); column += files[k++].values()) {
    if (files[k].is_hdf5()) write_hdf5(journal, files[k], column, drafts[k]);
    any_text = any_text || !files[k].is_hdf5();
  }
  const std::size_t block = rows_in_block(journal);
  for (std::size_t first = 0; any_text && (first == 0 || first < journal.rows()); first += block) {
    const std::vector<double> rows = journal.read(first, std::min(block, journal.rows() - first));
    for (std::size_t k = 0, column = 1; k < files.size(); column += files[k++].values()) {
      if (files[k].is_hdf5()) continue;
      write_text(rows, journal.width(), first == 0, files[k], column, drafts[k]);
    }
  }
}

}  // namespace detail
}  // namespace hexaspire::io
