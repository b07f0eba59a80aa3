#pragma once

// The numbers in a worldtube file, row by row, before anything is known about their order.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "hexaspire/io/hdf5_rows.hpp"
#include "hexaspire/relativity/formats/detail/worldtube_fields.hpp"

namespace hexaspire::relativity {

enum class WorldtubeLayout { modal, nodal, adm_nodal, legacy_spec };

inline constexpr int max_worldtube_degree = 128;
inline constexpr std::size_t max_worldtube_rows = 10'000'000;

namespace detail {

class WorldtubeStorage {
 public:
  explicit WorldtubeStorage(const std::filesystem::path& path) : file_(h5::File::open(path)) {
    if (file_.has_group("g") || file_.has_group("Lapse")) {
      open_groups();
    } else {
      open_datasets();
    }
    if (times_.empty()) fail("holds no times; let the run write some");
    for (const double time : times_) {
      if (!std::isfinite(time)) fail(message("has the time ", time, "; the file is damaged"));
    }
  }

  WorldtubeLayout layout() const { return layout_; }
  int degree() const { return degree_; }
  const std::vector<double>& times() const { return times_; }
  /// Whether a last row was left out, because its writer was stopped half-way through it.
  bool dropped_last_row() const { return dropped_last_row_; }
  const h5::File& file() const { return file_; }
  std::size_t fields() const {
    return layout_ == WorldtubeLayout::adm_nodal ? adm_fields : worldtube_fields;
  }

  std::string name(std::size_t field) const {
    return layout_ == WorldtubeLayout::adm_nodal ? adm_field_name(field)
                                                 : worldtube_field_name(field);
  }

  /// Without the time. The values last until the next call.
  std::span<const double> read(std::size_t field, std::size_t row) {
    if (row >= times_.size()) fail(message("has ", times_.size(), " rows, and no row ", row + 1));
    const std::span<const double> values =
        layout_ == WorldtubeLayout::legacy_spec ? read_step(field, row) : read_row(field, row);
    for (const double value : values) {
      if (!std::isfinite(value)) {
        fail(message("has ", value, " in ", name(field), " at t = ", times_[row],
                     "; remove the rows from there on"));
      }
    }
    return values;
  }

  [[noreturn]] void fail(const std::string& problem) const {
    throw InputError(file_.location(), " ", problem);
  }

 private:
  void open_datasets() {
    if (!file_.contains("gxx.dat") && (file_.contains("Beta.dat") || file_.contains("DrJ.dat"))) {
      fail(
          "is a Bondi worldtube, which lacks the Cauchy metric that extraction needs; give the "
          "metric worldtube that it was made from, with gxx.dat, Shiftx.dat and Lapse.dat");
    }
    const bool adm = file_.contains("Kxx.dat") && !file_.contains("Dtgxx.dat");
    layout_ = adm ? WorldtubeLayout::adm_nodal : WorldtubeLayout::modal;
    require_members();
    const h5::Shape first = file_.dataset("gxx.dat").shape();
    std::size_t fewest = max_worldtube_rows + 1, most = 0;
    for (std::size_t field = 0; field < fields(); ++field) {
      h5::Dataset dataset = file_.dataset(name(field) + ".dat");
      const h5::Shape shape = dataset.shape();
      if (shape.size() != 2 || shape[1] == 0)
        fail("has a dataset " + name(field) + ".dat that is not a table");
      require_few(shape[0]);
      fewest = std::min(fewest, shape[0]);
      most = std::max(most, shape[0]);
      if (shape[1] != first[1] || most > fewest + 1) {
        fail(message("has ", shape[0], " rows and ", shape[1], " columns in ", name(field),
                     ".dat, but ", first[0], " and ", first[1],
                     " in gxx.dat; it is truncated or mixed, so cut all datasets to one size"));
      }
      rows_.add(std::move(dataset));
    }
    find_degree(first[1] - 1);
    times_.resize(fewest);
    if (!times_.empty()) rows_.dataset(0).read({0, 0}, {fewest, 1}, times_.data());
    dropped_last_row_ = most > fewest;
    if (!dropped_last_row_) drop_unfinished_row();
  }

  /// A writer makes room for a row before it fills it, so a killed run can leave one that has fill
  /// values or missing members.
  void drop_unfinished_row() {
    if (times_.size() < 2) return;
    try {
      for (std::size_t field = 0; field < fields(); ++field) {
        const std::span<const double> values = read(field, times_.size() - 1);
        const bool never_zero = field == 0 || field == 3 || field == 5 || field == lapse_index;
        const auto zero = [](double value) { return value == 0; };
        if (never_zero && std::all_of(values.begin(), values.end(), zero)) dropped_last_row_ = true;
      }
    } catch (const InputError&) {
      dropped_last_row_ = true;
    }
    if (dropped_last_row_) times_.pop_back();
  }

  void require_members() const {
    std::vector<std::string> missing;
    for (std::size_t field = 0; field < fields(); ++field) {
      if (!file_.contains(name(field) + ".dat")) missing.push_back(name(field) + ".dat");
    }
    if (missing.size() == fields())
      fail("is not a worldtube: it has neither a dataset gxx.dat nor a group g");
    std::string list;
    for (const std::string& dataset : missing) list += (list.empty() ? "" : ", ") + dataset;
    if (!list.empty()) {
      fail("is missing the dataset " + list +
           "; a worldtube needs the metric, shift and lapse with their derivatives");
    }
  }

  void require_few(std::size_t rows) const {
    if (rows > max_worldtube_rows) {
      fail(message("has ", rows, " rows, and the limit is ", max_worldtube_rows,
                   "; thin or split it"));
    }
  }

  /// 2(L+1)² and (L+1)(2L+1) never coincide.
  void find_degree(std::size_t width) {
    width_ = width;
    for (std::size_t rings = 1; rings <= max_worldtube_degree + 1; ++rings) {
      degree_ = static_cast<int>(rings) - 1;
      if (width == 2 * rings * rings && layout_ != WorldtubeLayout::adm_nodal) return;
      if (width == rings * (2 * rings - 1) && layout_ != WorldtubeLayout::legacy_spec) {
        if (layout_ == WorldtubeLayout::modal) layout_ = WorldtubeLayout::nodal;
        return;
      }
    }
    fail(message("has ", width,
                 " columns of values for each time, but modal data have 2(L+1)^2 and "
                 "nodal data (L+1)(2L+1), with L up to the limit of ",
                 max_worldtube_degree));
  }

  std::span<const double> read_row(std::size_t field, std::size_t row) {
    const std::span<const double> values = rows_.read(field, row);
    require_time(field, row, values[0]);
    return values.subspan(1);
  }

  void require_time(std::size_t field, std::size_t row, double time) const {
    if (std::abs(time - times_[row]) <= 1e-12 * std::abs(time)) return;
    fail(message("has the time ", time, " in row ", row + 1, " of ", name(field), ", but ",
                 times_[row], " in gxx; its datasets must share their times"));
  }

  /// The legacy layout has "DrShift/Step000007/x" where the others have row 7 of "DrShiftx.dat".
  static std::string group_name(std::size_t field) {
    const std::string name = worldtube_field_name(field);
    return name.substr(0, name.find_last_not_of("xyz") + 1);
  }

  void open_groups() {
    layout_ = WorldtubeLayout::legacy_spec;
    for (std::size_t field = 0; field < fields(); ++field) {
      if (!file_.has_group(group_name(field))) fail("is missing the group " + group_name(field));
    }
    const h5::Group metric = file_.group("g");
    steps_ = metric.names();
    std::erase_if(steps_, [](const std::string& step) { return !step.starts_with("Step"); });
    std::stable_sort(steps_.begin(), steps_.end(),
                     [](const auto& a, const auto& b) { return a.size() < b.size(); });
    require_few(steps_.size());
    if (steps_.size() > 1 && !metric.group(steps_.back()).has_attribute("Time")) {
      steps_.pop_back();
      dropped_last_row_ = true;
    }
    for (const std::string& step : steps_)
      times_.push_back(metric.group(step).attribute<double>("Time"));
    if (steps_.empty()) return;
    const std::string& whole = steps_[steps_.size() - (steps_.size() > 1 ? 2 : 1)];
    for (std::size_t field = 0; field < fields(); ++field) {
      if (!file_.contains(group_name(field) + "/" + whole)) {
        fail("is truncated: " + group_name(field) + " lacks " + whole + ", which g has");
      }
    }
    const h5::Shape shape = metric.group(steps_[0]).dataset("xx").shape();
    find_degree(shape.size() == 1 ? shape[0] : 0);
    if (!dropped_last_row_) drop_unfinished_row();
  }

  std::span<const double> read_step(std::size_t field, std::size_t row) {
    const std::string group = group_name(field), component = name(field).substr(group.size());
    const h5::Group step = file_.group(group + "/" + steps_[row]);
    require_time(field, row, step.attribute<double>("Time"));
    const h5::Dataset dataset = step.dataset(component.empty() ? "scalar" : component);
    if (dataset.shape() != h5::Shape{width_}) {
      fail(message("does not have ", width_, " values for ", name(field), " in ", steps_[row],
                   ", as the first step has"));
    }
    return step_values_ = dataset.read();
  }

  h5::File file_;
  WorldtubeLayout layout_ = WorldtubeLayout::modal;
  int degree_ = 0;
  std::size_t width_ = 0;  ///< values of one field at one time
  std::vector<double> times_;
  bool dropped_last_row_ = false;
  h5::RowReader rows_;
  std::vector<std::string> steps_;
  std::vector<double> step_values_;
};

}  // namespace detail
}  // namespace hexaspire::relativity
