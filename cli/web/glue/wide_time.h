/* Comes before every file. The C library's time_t ends in 2038, but each function that takes one is
 * replaced in this folder, so the type can be widened. */
#ifndef WEB_WIDE_TIME_H
#define WEB_WIDE_TIME_H

#define __DEFINED_time_t /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
typedef long long time_t;

#endif
