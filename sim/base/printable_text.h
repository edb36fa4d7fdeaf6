/* Any bytes as one line that is safe to print. Messages quote users' files, which may hold anything. */
#pragma once

/* Valid UTF-8 without control characters. */
char *text_one_line(const char *text);
