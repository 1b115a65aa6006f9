// Line plots, as SVG that needs no script. Their colours and fonts come from page.css.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace stabcheck::reporting {

struct PlotPoint {
  double x = 0;
  double y = 0;
  std::string tooltip;  ///< A point with none is not marked.
  /// The ends of the band round the line.
  double low = y;
  double high = y;
  bool is_lower_bound = false;
};

struct PlotLine {
  std::string label;
  std::vector<PlotPoint> points;  ///< By ascending x.
};

enum class Scale {
  Linear,
  /// Both axes are logarithmic, and all values are whole numbers. 0 gets a place below 1.
  Logarithmic,
};

struct Plot {
  std::string x_label;
  std::string y_label;
  Scale scale = Scale::Linear;
  std::vector<PlotLine> lines;
  /// A linear y axis goes from 0 to at least this.
  double least_top = 0;
};

/// Empty if there is no point to draw.
std::string svg_of(const Plot& plot);

/// For a legend: a sample of the line with this index, followed by `label`.
std::string key_html(std::size_t line, const std::string& label);

}  // namespace stabcheck::reporting
