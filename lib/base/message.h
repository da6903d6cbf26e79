/* The text that goes with a failure. */
#ifndef COAG_MESSAGE_H
#define COAG_MESSAGE_H

#include <stdbool.h>

struct coag_message {
    char text[256];
    bool fresh; /* it was written during the present call */
};

/* Writes the message and returns `status`. */
__attribute__((format(printf, 3, 4), cold)) int coag_fail(struct coag_message *message, int status,
                                                          const char *format, ...);

/* Fails with COAG_ERROR_NULL, naming the argument. */
__attribute__((cold)) int coag_fail_null(struct coag_message *message, const char *argument);

/* Fails with COAG_ERROR_CONSTANT, naming the family that `which` should be from. */
__attribute__((cold)) int coag_fail_constant(struct coag_message *message, const char *family,
                                             int which);

/* Fails with COAG_ERROR_ARGUMENT, naming the argument, unless low <= value <= high. */
int coag_check_range(struct coag_message *message, const char *argument, double value, double low,
                     double high);

/* Stores a result, or fails with COAG_ERROR_RANGE if it is not finite. */
int coag_store_finite(struct coag_message *message, const char *name, double value, double *result);

#endif
