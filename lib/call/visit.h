/* What every public call on a solver holds until it returns: the solver itself, and the default
 * floating-point environment. */
#ifndef COAG_VISIT_H
#define COAG_VISIT_H

#include "base/fpenv.h"
#include "solver/solver.h"

/* Only one call may use or change a solver at a time. Any number may copy it, unless it is being
 * changed. */
enum coag_purpose { COAG_USE = 1, COAG_CHANGE = 3, COAG_COPY = 8 };

struct coag_visit {
    coag_solver *solver; /* NULL unless it is held */
    enum coag_purpose purpose;
    int status; /* COAG_OK, COAG_ERROR_NULL or COAG_ERROR_BUSY */
};

struct coag_visit coag_enter(const coag_solver *solver, enum coag_purpose purpose);
void coag_leave(const struct coag_visit *visit);

/* The solver's message. A call that is turned away cannot write one, and only leaves a mark. */
const char *coag_latest_message(const coag_solver *solver);

/* Declares a visit that lasts until the enclosing block ends. */
#define COAG_VISIT(name, solver, purpose) \
    COAG_CLEANUP(coag_leave) const struct coag_visit name = coag_enter(solver, purpose)

/* Starts a public function, and returns from it if the solver is NULL or busy. */
#define COAG_ENTER(solver, purpose)      \
    COAG_DEFAULT_FPENV;                  \
    COAG_VISIT(visit_, solver, purpose); \
    if (visit_.status) return visit_.status

#endif
