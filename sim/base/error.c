#include "base/error.h"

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
  /* Messages quote users' files, which may hold anything. */
  g_autofree char *valid = g_utf8_make_valid(message, -1);
  for (char *c = valid; *c; c++)
    if (g_ascii_iscntrl(*c))
      *c = ' ';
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
