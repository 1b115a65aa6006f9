#include "report/page/line_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/plain_text.hpp"

namespace stabcheck::reporting {
namespace {

// In the units of the SVG's view box.
constexpr double plot_width = 440;
constexpr double plot_height = 330;
constexpr double plot_left = 62;
constexpr double plot_right = plot_width - 16;
constexpr double plot_top = 12;
constexpr double plot_bottom = plot_height - 46;

/// "200", "1.5k", "10M".
std::string abbreviated(double number) {
  std::size_t thousands = 0;
  for (; number >= 1000 && thousands < 4; ++thousands) number /= 1000;
  return fmt::format("{:g}{}", number, std::string_view(" kMGT").substr(thousands, thousands > 0));
}

/// The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `number`.
double round_above(double number) {
  const double power = std::pow(10, std::floor(std::log10(number)));
  return power * (number <= power ? 1 : number <= 2 * power ? 2 : number <= 5 * power ? 5 : 10);
}

/// Maps `values` to the coordinates from `from` to `to`.
class Axis {
 public:
  Axis(const std::vector<double>& values, Scale scale, double from, double to)
      : is_logarithmic_(scale == Scale::Logarithmic), from_(from), to_(to) {
    auto [least, greatest] = std::ranges::minmax(values);
    if (greatest <= least && (!is_logarithmic_ || least == 0)) greatest = least + 1;
    if (is_logarithmic_) place_of_zero_ = -std::max(0.3, std::log10(greatest) / 8);
    const double margin =
        std::max((scaled(greatest) - scaled(least)) / 25, is_logarithmic_ ? 0.02 : 0);
    low_ = scaled(least) - (is_logarithmic_ || least != 0 ? margin : 0);
    high_ = scaled(greatest) + margin;
    are_whole_ = std::ranges::all_of(values, [](double one) { return one == std::floor(one); });
  }

  [[nodiscard]] double operator()(double value) const {
    return from_ + (to_ - from_) * (scaled(value) - low_) / (high_ - low_);
  }

  /// Round numbers within the axis.
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> ticks;
    if (is_logarithmic_ && (high_ - low_ > 1 || low_ < place_of_zero_)) {
      ticks.push_back(0);
      for (int power = 0; power <= high_; ++power) {
        for (const int digit : {1, 2, 5}) {
          if (digit == 1 || high_ - low_ < 2.7) ticks.push_back(digit * std::pow(10, power));
        }
      }
    } else {
      const double least = is_logarithmic_ ? std::pow(10, low_) : low_;
      const double span = (is_logarithmic_ ? std::pow(10, high_) : high_) - least;
      const double step = std::max(round_above(span / 6), are_whole_ ? 1.0 : 0.0);
      for (int i = 0; i <= 6; ++i) ticks.push_back((std::ceil(least / step) + i) * step);
    }
    std::erase_if(ticks, [&](double tick) { return scaled(tick) < low_ || scaled(tick) > high_; });
    return ticks;
  }

 private:
  [[nodiscard]] double scaled(double value) const {
    if (!is_logarithmic_) return value;
    return value == 0 ? place_of_zero_ : std::log10(value);
  }

  bool is_logarithmic_;
  bool are_whole_ = true;
  double from_;
  double to_;
  // These three are scaled.
  double low_ = 0;
  double high_ = 1;
  double place_of_zero_ = 0;
};

std::string class_of_line(std::size_t line) {
  constexpr std::size_t hues = 6;
  return fmt::format("hue{}{}", line % hues, line / hues % 2 == 1 ? " dashed" : "");
}

std::string frame_of(const Plot& plot, const Axis& x, const Axis& y) {
  std::string svg;
  for (const double tick : x.ticks()) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}">{4}</text>)", x(tick),
        plot_top, plot_bottom, plot_bottom + 17, abbreviated(tick));
  }
  for (const double tick : y.ticks()) {
    svg += fmt::format(R"(<path class="grid" d="M{1} {0:.1f}H{2}"/>)"
                       R"(<text class="end" x="{3}" y="{0:.1f}">{4}</text>)",
                       y(tick), plot_left, plot_right, plot_left - 7, abbreviated(tick));
  }
  return svg +
         fmt::format(
             R"(<path class="frame" d="M{} {}V{}H{}"/>)"
             R"(<text class="label" x="{}" y="{}">{}</text>)"
             R"svg(<text class="label" transform="translate(16 {}) rotate(-90)">{}</text>)svg",
             plot_left, plot_top, plot_bottom, plot_right, (plot_left + plot_right) / 2,
             plot_height - 8, escape_markup(plot.x_label), (plot_top + plot_bottom) / 2,
             escape_markup(plot.y_label));
}

std::string line_of(const std::vector<PlotPoint>& points, const Axis& x, const Axis& y) {
  std::string middle;
  std::string highs;
  std::string lows;
  std::string marks;
  for (const PlotPoint& point : points) {
    const auto at = [&](double value) {
      return fmt::format("{:.1f},{:.1f} ", x(point.x), y(value));
    };
    middle += at(point.y);
    highs += at(point.high);
    lows.insert(0, at(point.low));
    if (point.tooltip.empty()) continue;
    marks +=
        fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}"{}><title>{}</title></circle>)",
                    x(point.x), y(point.y), points.size() > 40 ? 1.5 : 3.5,
                    point.is_lower_bound ? R"( class="open")" : "", escape_markup(point.tooltip));
  }
  return fmt::format(R"(<polygon points="{}{}"/><polyline points="{}"/>{})", highs, lows, middle,
                     marks);
}

}  // namespace

std::string svg_of(const Plot& plot) {
  std::vector<double> xs;
  std::vector<double> ys;
  if (plot.scale == Scale::Linear) ys = {0, plot.least_top};
  for (const PlotLine& line : plot.lines) {
    for (const PlotPoint& point : line.points) {
      xs.push_back(point.x);
      ys.insert(ys.end(), {point.low, point.high});
    }
  }
  if (xs.empty()) return {};
  const Axis x(xs, plot.scale, plot_left, plot_right);
  const Axis y(ys, plot.scale, plot_bottom, plot_top);
  std::string svg = fmt::format(
      R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} against {}">{})", plot_width,
      plot_height, escape_markup(plot.y_label), escape_markup(plot.x_label), frame_of(plot, x, y));
  for (std::size_t line = 0; line < plot.lines.size(); ++line) {
    svg += fmt::format("\n<g class=\"{}\">{}</g>", class_of_line(line),
                       line_of(plot.lines[line].points, x, y));
  }
  return svg + "</svg>\n";
}

std::string key_html(std::size_t line, const std::string& label) {
  return fmt::format("<span class=\"line-key {}\"></span>{}", class_of_line(line),
                     escape_markup(label));
}

}  // namespace stabcheck::reporting
