#include "analysis/worldtube_reading.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>

namespace hexaspire::driver {
namespace {

/// A convention in which codes differ. Its two values are in the order of their enumeration.
struct Convention {
  const char* title;
  const char* key;
  const char* flag;
  std::array<const char*, 2> values;

  template <class Order>
  std::optional<Order> parse(const std::string& word) const {
    if (word.empty()) return {};
    return static_cast<Order>(word == values[0] ? 0 : 1);
  }
};

constexpr Convention m_orders{"m order", "m_order", "--m-order", {"ascending", "descending"}};
constexpr Convention conjugations{
    "conjugation", "conjugation", "--conjugation", {"plain", "conjugated"}};
constexpr Convention node_orders{
    "node order", "node_order", "--node-order", {"phi-fastest", "theta-fastest"}};
constexpr Convention ring_orders{
    "ring order", "ring_order", "--ring-order", {"north-first", "south-first"}};

/// How one convention was settled for one file. Values are indices into `Convention::values`.
struct Settled {
  template <class Order>
  Settled(const Convention& which, const relativity::OrderChoice<Order>& choice,
          std::optional<Order> option)
      : convention(which), used(static_cast<int>(choice.used)), given(option.has_value()) {
    if (choice.by_data) by_data = static_cast<int>(*choice.by_data);
    if (choice.by_labels) by_labels = static_cast<int>(*choice.by_labels);
  }

  const char* value() const { return convention.values[used]; }
  const char* other() const { return convention.values[1 - used]; }
  bool is_guess() const { return !given && !by_data; }

  /// `labels` is what states the convention in the file, if anything does.
  std::string reason(const char* labels) const {
    if (given) return message("from ", convention.flag);
    std::string why = by_labels ? message("from ", labels) : "as usual, and the data fit both";
    if (by_data) {
      why = "as the data show";
      if (by_labels.value_or(used) != used) why += message(", against ", labels);
    }
    return message(why, "; ", convention.flag, " overrides");
  }

  Convention convention;
  int used;
  bool given;
  std::optional<int> by_data, by_labels;
};

using Reading = std::array<Settled, 2>;

void require_physical(const std::string& path, const relativity::WorldtubeReader& reader,
                      const Reading& reading) {
  if (!reader.fits_no_reading()) return;
  const std::string problem = fmt::format(
      "{} fits none of the four readings that {} and {} give: the mass should be the same all "
      "over the sphere, but at best it is {:.3g} and varies by {:.3g}. Check that the components "
      "are Cartesian and under their own names, and that the sphere is centred on the source",
      path, reading[0].convention.flag, reading[1].convention.flag, reader.mass_aspect().mean,
      reader.mass_aspect().scatter);
  if (!reading[0].given || !reading[1].given) {
    throw InputError(problem, ". To extract all the same, give ", reading[0].convention.flag, " ",
                     reading[0].value(), " ", reading[1].convention.flag, " ", reading[1].value());
  }
  fmt::print(stderr, "warning: {}\n", problem);
}

void warn_of_doubts(const std::string& path, const Reading& reading, bool legacy) {
  for (const Settled& settled : reading) {
    if (settled.by_data.value_or(settled.used) != settled.used) {
      fmt::print(stderr, "warning: the data in {} look {}; check {}\n", path, settled.other(),
                 settled.convention.flag);
    }
    // Whoever states the order knows the file, and the legacy layout has only one writer.
    if (!settled.is_guess() || reading[0].given || legacy) continue;
    fmt::print(stderr,
               "warning: the {} in {} is ambiguous, since its data fit both; if it is {}, give {} "
               "{}\n",
               settled.convention.title, path, settled.other(), settled.convention.flag,
               settled.other());
  }
}

}  // namespace

relativity::WorldtubeOptions reading_options(const ExtractOptions& options) {
  return {options.radius,
          m_orders.parse<relativity::MOrder>(options.m_order),
          node_orders.parse<relativity::NodeOrder>(options.node_order),
          options.repair_spec_derivatives,
          conjugations.parse<relativity::Conjugation>(options.conjugation),
          ring_orders.parse<relativity::RingOrder>(options.ring_order)};
}

nlohmann::ordered_json report_reading(const std::string& path,
                                      const relativity::WorldtubeReader& reader,
                                      const relativity::WorldtubeOptions& options) {
  const Reading reading =
      reader.is_nodal() ? Reading{{{node_orders, reader.node_order(), options.node_order},
                                   {ring_orders, reader.ring_order(), options.ring_order}}}
                        : Reading{{{m_orders, reader.m_order(), options.m_order},
                                   {conjugations, reader.conjugation(), options.conjugation}}};
  require_physical(path, reader, reading);

  constexpr std::array layouts{"modal", "nodal", "ADM nodal", "legacy SpEC"};
  const char* const layout = layouts[static_cast<int>(reader.layout())];
  const bool legacy = reader.layout() == relativity::WorldtubeLayout::legacy_spec;
  nlohmann::ordered_json record{
      {"file", path}, {"layout", layout}, {"L", reader.degree()}, {"radius", reader.radius()}};
  fmt::print("{}\n  layout      {}, L = {}\n  radius      {:g} (from {})\n", path, layout,
             reader.degree(), reader.radius(), options.radius ? "--radius" : "the name");
  for (const Settled& settled : reading) {
    fmt::print("  {:<11} {} ({})\n", settled.convention.title, settled.value(),
               settled.reason(legacy ? "the layout" : "the legend"));
    record[settled.convention.key] = settled.value();
  }
  fmt::print("  mass        {:.4g}, which varies by {:.1e} over the sphere\n",
             reader.mass_aspect().mean, reader.mass_aspect().scatter);
  fmt::print("  times       {}, from {:g} to {:g}\n", reader.times().size(), reader.times().front(),
             reader.times().back());
  std::fflush(stdout);

  warn_of_doubts(path, reading, legacy);
  if (reader.dropped_last_row()) {
    fmt::print(stderr,
               "warning: the last row of {} is incomplete, as when a run is killed; the file is "
               "read up to t = {:g}\n",
               path, reader.times().back());
  }
  if (legacy && !reader.has_version_history() && !options.repair_spec_derivatives) {
    fmt::print(stderr,
               "note: {} has no VersionHist.ver. If it is from an early SpEC, its radial "
               "derivatives may need --repair-spec-derivatives\n",
               path);
  }
  return record;
}

}  // namespace hexaspire::driver
