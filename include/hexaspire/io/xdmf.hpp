#pragma once

// The XDMF index that tells ParaView and VTK where a FieldWriter's arrays are.

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "hexaspire/io/text.hpp"

namespace hexaspire::io::detail {

/// Consecutive fields that are stored together: a scalar, or a vector padded to three components.
struct FieldArray {
  std::string name;
  int first;
  int width;

  bool is_vector() const { return width > 1; }
};

struct StructuredBlock {
  std::string name;
  std::array<std::size_t, 3> extents;  ///< slowest index first

  bool operator==(const StructuredBlock&) const = default;
};

inline std::string block_group(std::size_t block) { return message("block", block); }

inline std::string frame_file(std::size_t frame) {
  std::string number = std::to_string(frame);
  if (number.size() < 6) number.insert(0, 6 - number.size(), '0');
  return "fields_" + number + ".h5";
}

inline std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool special = c == '<' || c == '>' || c == '&' || c == '"';
    escaped += special ? message("&#", int{c}, ';') : std::string(1, c);
  }
  return escaped;
}

/// One time: a spatial collection of curvilinear blocks.
inline std::string xdmf_frame(const std::vector<StructuredBlock>& blocks,
                              const std::vector<FieldArray>& arrays, std::size_t frame, double t) {
  std::string xml = "  <Grid Name='mesh' GridType='Collection' CollectionType='Spatial'>\n";
  xml += message("   <Time Value='", to_text(t), "'/>\n");
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const auto& n = blocks[b].extents;
    const std::string extents = message(n[0], ' ', n[1], ' ', n[2]);
    const auto item = [&](const std::string& file, const std::string& name, bool is_vector) {
      return message("<DataItem Format='HDF' NumberType='Float' Precision='8' Dimensions='",
                     extents, is_vector ? " 3" : "", "'>", file, ":/", block_group(b), '/', name,
                     "</DataItem>");
    };
    xml +=
        message("   <Grid Name=\"", xml_escaped(blocks[b].name), "\" GridType='Uniform'>\n",
                "    <Topology TopologyType='3DSMesh' Dimensions='", extents, "'/>\n",
                "    <Geometry GeometryType='XYZ'>", item("mesh.h5", "x", true), "</Geometry>\n");
    for (const FieldArray& array : arrays) {
      xml += message("    <Attribute Name='", array.name, "' Center='Node' AttributeType='",
                     array.is_vector() ? "Vector" : "Scalar", "'>",
                     item(frame_file(frame), array.name, array.is_vector()), "</Attribute>\n");
    }
    xml += "   </Grid>\n";
  }
  return xml + "  </Grid>\n";
}

inline std::string xdmf_document(const std::vector<std::string>& frames) {
  std::string xml =
      "<?xml version='1.0' encoding='UTF-8'?>\n<Xdmf Version='2.0'><Domain>\n"
      " <Grid Name='fields' GridType='Collection' CollectionType='Temporal'>\n";
  for (const std::string& frame : frames) xml += frame;
  return xml + " </Grid>\n</Domain></Xdmf>\n";
}

}  // namespace hexaspire::io::detail
