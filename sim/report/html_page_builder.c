#include "report/html_page_builder.h"

#include <string.h>

void page_add_text(Page *page, const char *element, const char *text)
{
  g_autofree char *escaped = g_markup_escape_text(text, -1);
  g_string_append_printf(page->html, "<%s>%s</%s>\n", element, escaped, element);
}

void page_add_figure(Page *page, Figure *figure, const char *title, const char *caption)
{
  g_autofree char *svg = page->error ? NULL : figure_draw(page->directory, figure, &page->error);
  if (svg && !page->error) {
    g_autofree char *text =
        g_strdup_printf("%s Saved as %s.svg and .pdf, with its data in %s.csv.", caption, figure->name, figure->name);
    page_add_text(page, "h2", title);
    g_string_append_printf(page->html, "<figure>%s", strstr(svg, "<svg"));
    page_add_text(page, "figcaption", text);
    g_string_append(page->html, "</figure>\n");
  }
  g_string_free(figure->data, TRUE);
  g_string_free(figure->script, TRUE);
}
