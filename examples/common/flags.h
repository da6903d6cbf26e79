/* Reading an example's command line. Bad input exits with a message. */
#ifndef FLAGS_H
#define FLAGS_H

/* `text` is the flag's value, or NULL if it has none. */
double parse_flag(const char *flag, const char *text, double low, double high, int whole);

/* For a flag that the example does not take, which is an error unless it is --help. */
_Noreturn void usage(const char *text, const char *flag);

#endif
