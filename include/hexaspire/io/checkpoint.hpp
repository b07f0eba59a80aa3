#pragma once

// Checkpoints that survive a kill at any moment, on any number of ranks.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hexaspire/io/checkpoint_file.hpp"
#include "hexaspire/io/file.hpp"
#include "hexaspire/parallel/communicator.hpp"

namespace hexaspire::io {

/// A state cut into layers whose sizes and contents do not depend on the number of ranks.
/// Gathering and scattering are collective, and the values are on the root rank. A state may
/// also have a `mesh_signature()`, a number that must be the same when it is read.
template <class S>
concept Layered = requires(const S& state, S& changed, std::size_t i, std::vector<double> values) {
  { state.layer_count() } -> std::convertible_to<std::size_t>;
  { state.layer_size(i) } -> std::convertible_to<std::size_t>;
  { state.gather_layer(i) } -> std::convertible_to<std::vector<double>>;
  changed.scatter_layer(i, values);
};

namespace detail {

inline double broadcast(const Communicator& ranks, double value) {
  std::string bytes = ranks.broadcast({reinterpret_cast<const char*>(&value), sizeof value});
  bytes.copy(reinterpret_cast<char*>(&value), sizeof value);
  return value;
}

inline CheckpointHeader broadcast(const Communicator& ranks, const CheckpointHeader& header) {
  CheckpointHeader copy{broadcast(ranks, header.time), {}, ranks.broadcast(header.notes)};
  std::vector<std::pair<std::string, double>> numbers(header.numbers.begin(), header.numbers.end());
  numbers.resize(static_cast<std::size_t>(ranks.max(static_cast<double>(numbers.size()))));
  for (const auto& number : numbers) {
    const std::string name = ranks.broadcast(number.first);
    copy.numbers[name] = broadcast(ranks, number.second);
  }
  return copy;
}

}  // namespace detail

/// The two newest checkpoints in a directory: checkpoint.h5 and checkpoint.previous.h5.
///
/// Every call is collective. Only the root rank touches the files, and it holds one layer at a
/// time.
class Checkpoints {
 public:
  explicit Checkpoints(std::filesystem::path directory, Communicator ranks = {})
      : directory_(std::move(directory)), ranks_(std::move(ranks)) {}

  /// Returns when the checkpoint is on the disk. If it throws, the earlier ones are intact.
  /// The header is the root rank's.
  template <Layered State>
  void write(const CheckpointHeader& header, const State& state) {
    const std::filesystem::path draft = directory_ / "checkpoint.h5.part";
    try {
      CheckpointHeader vouched = header;  // NOLINT(*-copy-initialization): some sources add to it
      if constexpr (requires { state.mesh_signature(); })
        vouched.numbers[signature_name] = state.mesh_signature();
      write_draft(draft, vouched, state);
      ranks_.run_on_root([&] {
        sync_to_disk(draft);
        if (!newest_is_damaged_ && exists(newest())) replace_file(newest(), previous());
        replace_file(draft, newest());
        newest_is_damaged_ = false;
        sync_to_disk(directory_);
      });
    } catch (const Error&) {
      std::error_code ignored;
      if (ranks_.is_root()) std::filesystem::remove(draft, ignored);
      throw;
    }
  }

  /// The header of the newest checkpoint whose checksums all hold, if there is one.
  /// On the root rank, `report` hears what is wrong with each newer one.
  std::optional<CheckpointHeader> find(FunctionRef<void(const std::string&)> report) {
    std::optional<CheckpointHeader> header;
    ranks_.run_on_root([&] {
      found_ = newest();
      header = verify(found_, report);
      newest_is_damaged_ = !header;
      if (header) return;
      found_ = previous();
      header = verify(found_, report);
    });
    has_found_ = ranks_.any(header.has_value());
    if (!has_found_) return {};
    if (header) header->numbers.erase(signature_name);
    return detail::broadcast(ranks_, header.value_or(CheckpointHeader{}));
  }

  /// Fills the state from the checkpoint that `find` has found.
  template <Layered State>
  void read(State& state) const {
    if (!has_found_) {
      throw InputError("no checkpoint has been found in ", directory_.string(),
                       "; call find first, and read only if it returns a header");
    }
    std::optional<detail::CheckpointReader> reader;
    ranks_.run_on_root([&] {
      if (reader.emplace(found_).index().sizes == sizes_of(state))
        return require_mesh(reader->index().header, state);
      throw InputError(found_.string(), " holds ", reader->index().total_size(), " values in ",
                       reader->index().sizes.size(),
                       " layers, which do not fit this problem; use the mesh that wrote it");
    });
    for (std::size_t i = 0; i < state.layer_count(); ++i) {
      std::vector<double> layer;
      ranks_.run_on_root([&] { reader->next(layer); });
      state.scatter_layer(i, std::move(layer));
    }
  }

 private:
  static constexpr const char* signature_name = "hexaspire_mesh_signature";

  /// A checkpoint without a signature is taken on trust. Processors differ in the last bits.
  template <Layered State>
  void require_mesh([[maybe_unused]] const CheckpointHeader& header,
                    [[maybe_unused]] const State& state) const {
    if constexpr (requires { state.mesh_signature(); }) {
      const auto stored = header.numbers.find(signature_name);
      if (stored == header.numbers.end()) return;
      if (std::abs(stored->second - state.mesh_signature()) <=
          1e-11 * (1 + std::abs(stored->second)))
        return;
      throw InputError(
          found_.string(),
          " has as many points as this problem, but at other places; use the mesh that wrote it");
    }
  }

  std::filesystem::path newest() const { return directory_ / "checkpoint.h5"; }
  std::filesystem::path previous() const { return directory_ / "checkpoint.previous.h5"; }

  template <Layered State>
  static std::vector<std::uint64_t> sizes_of(const State& state) {
    std::vector<std::uint64_t> sizes(state.layer_count());
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = state.layer_size(i);
    return sizes;
  }

  template <Layered State>
  void write_draft(const std::filesystem::path& draft, const CheckpointHeader& header,
                   const State& state) const {
    std::optional<detail::CheckpointWriter> writer;
    ranks_.run_on_root([&] {
      make_directory(directory_);
      writer.emplace(draft, header, sizes_of(state));
    });
    for (std::size_t i = 0; i < state.layer_count(); ++i) {
      const std::vector<double> layer = state.gather_layer(i);
      ranks_.run_on_root([&] { writer->append(layer); });
    }
    ranks_.run_on_root([&] { writer->close(); });
  }

  static std::optional<CheckpointHeader> verify(const std::filesystem::path& path,
                                                FunctionRef<void(const std::string&)> report) {
    if (!exists(path)) return {};
    try {
      detail::CheckpointReader reader(path);
      std::vector<double> layer;
      for (std::size_t i = 0; i < reader.index().sizes.size(); ++i) reader.next(layer);
      return reader.index().header;
    } catch (const detail::UnknownCheckpointFormat&) {
      throw;
    } catch (const InputError& error) {
      report(message("the checkpoint ", path.string(), " is damaged (", error.what(), ")"));
      return {};
    }
  }

  std::filesystem::path directory_;
  Communicator ranks_;
  std::filesystem::path found_;
  bool has_found_ = false;
  bool newest_is_damaged_ = false;  ///< so it must not take the place of the previous one
};

}  // namespace hexaspire::io
