#include "report/network_layout.h"

enum { CURVE_STROKES = 8 };

void layout_curve(Layout *layout, int32_t cable, Point from, Point towards, Point to)
{
  Point last = from;
  for (int k = 1; k <= CURVE_STROKES; k++) {
    const double t = (double)k / CURVE_STROKES, a = (1 - t) * (1 - t), b = 2 * t * (1 - t), c = t * t;
    const Point next = {a * from.x + b * towards.x + c * to.x, a * from.y + b * towards.y + c * to.y};
    *LIST_ADD(layout->strokes) = (Stroke){cable, last, next};
    last = next;
  }
}

void layout_legend(Layout *layout, Legend legend)
{
  *LIST_ADD(layout->legends) = legend;
}
