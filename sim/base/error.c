#include "base/error.h"

#include "base/printable_text.h"

#include <stdio.h>

static GQuark domain(void)
{
  return g_quark_from_static_string("esrsim");
}

void error_set(GError **error, ExitStatus status, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *valid = text_one_line(message);
  g_set_error_literal(error, domain(), (int)status, valid);
}

ExitStatus error_status(const GError *error)
{
  if (error->domain == G_OPTION_ERROR)
    return EXIT_BAD_INPUT;
  return error->domain == domain() ? (ExitStatus)error->code : EXIT_INTERNAL;
}

void complain(const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  fprintf(stderr, "esrsim: %s\n", message);
}
