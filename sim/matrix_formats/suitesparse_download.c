#include "matrix_formats/suitesparse_download.h"

#include "base/files.h"
#include "base/limits.h"
#include "base/progress_bar.h"
#include "base/units.h"
#include "matrix_formats/input_stream.h"

#include <curl/curl.h>
#include <signal.h>

static const char collection[] = "https://sparse.tamu.edu/MM";
enum { PATIENCE_SECONDS = 60, MOST_REDIRECTS = 10 };

static volatile sig_atomic_t interruption;

static void on_signal(int number)
{
  interruption = number;
}

static int on_progress(void *data, curl_off_t total, curl_off_t received, curl_off_t upload, curl_off_t sent)
{
  (void)data;
  (void)upload;
  (void)sent;
  progress_update(total > 0 ? (double)received / (double)total : 0, units_show((double)received, UNIT_BYTES).text);
  return interruption != 0 || received > MAX_UNPACKED_BYTES;
}

static bool download(const char *url, FILE *stream, GError **error)
{
  char detail[CURL_ERROR_SIZE] = "";
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, url);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, stream);
  curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail);
  curl_easy_setopt(curl, CURLOPT_USERAGENT, "esrsim");
  curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(curl, CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
  curl_easy_setopt(curl, CURLOPT_REDIR_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)PATIENCE_SECONDS);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)PATIENCE_SECONDS);
  curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
  curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
  progress_begin("downloading");
  const CURLcode code = curl_easy_perform(curl);
  progress_end();
  long status = 0;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_cleanup(curl);
  if (status == 404)
    return BAD_INPUT(error, "%s was not found (HTTP 404); check the group, the name and their letter case", url);
  return (code == CURLE_OK && fflush(stream) == 0) ||
         FAILED(error, "cannot download %s: %s", url, *detail ? detail : curl_easy_strerror(code));
}

/* A connection without a declared length can end early and look fine, and a portal can answer with a web page. */
static bool is_whole_archive(const char *path)
{
  g_autoptr(Source) source = source_open(path, NULL);
  return source && source_is_archive(source) && source_finish(source, NULL) && source_members(source)->len > 0;
}

static bool download_to(const char *url, const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(Draft) draft = directory_make(folder, error) ? draft_open(path, error) : NULL;
  return draft && download(url, draft->stream, error) &&
         (is_whole_archive(draft->temporary) ||
          FAILED(error, "cannot download %s: what arrived is not a whole archive", url)) &&
         draft_commit(draft, error);
}

char *fetch_matrix(const char *name, bool verify, GError **error)
{
  if (!g_regex_match_simple("^\\w[-\\w.+]*/\\w[-\\w.+]*\\z", name, G_REGEX_RAW, 0)) {
    error_set(error, EXIT_BAD_INPUT, "'%s' is not of the form GROUP/NAME, like Janna/Emilia_923", name);
    return NULL;
  }
  g_autofree char *folder = cache_directory("matrices");
  g_autofree char *path = g_strdup_printf("%s/%s.tar.gz", folder, name);
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR) && (!verify || is_whole_archive(path)))
    return g_steal_pointer(&path);
  const char *base = g_getenv("ESRSIM_SUITESPARSE_URL");
  base = base && *base ? base : collection;
  g_autofree char *url = g_strdup_printf("%s%s%s.tar.gz", base, g_str_has_suffix(base, "/") ? "" : "/", name);
  /* Ctrl-C takes effect once the partial file is gone. */
  signal(SIGINT, on_signal);
  signal(SIGTERM, on_signal);
  const bool fetched = download_to(url, path, error);
  signal(SIGINT, SIG_DFL);
  signal(SIGTERM, SIG_DFL);
  if (interruption)
    raise(interruption);
  return fetched ? g_steal_pointer(&path) : NULL;
}
