#include "call/visit.h"

/* solver->visitors is the sum of their purposes, and of this mark. */
enum { TURNED_AWAY = 4 };

static bool may_enter(unsigned visitors, enum coag_purpose purpose)
{
    if (purpose == COAG_COPY) return (visitors & COAG_CHANGE) != COAG_CHANGE;
    return !(visitors & (purpose == COAG_USE ? COAG_USE : ~(unsigned)TURNED_AWAY));
}

struct coag_visit coag_enter(const coag_solver *solver, enum coag_purpose purpose)
{
    if (!solver) return (struct coag_visit){.status = COAG_ERROR_NULL};
    /* A solver that is constant to the host still counts those who copy it. */
    coag_solver *held = (union {
                            const coag_solver *given;
                            coag_solver *held;
                        }){solver}
                            .held;
    unsigned seen = atomic_load_explicit(&held->visitors, memory_order_relaxed), mark;
    do {
        if (!may_enter(seen, purpose)) {
            if (purpose != COAG_COPY) atomic_fetch_or(&held->visitors, TURNED_AWAY);
            return (struct coag_visit){.status = COAG_ERROR_BUSY};
        }
        mark = purpose == COAG_COPY ? 0 : seen & TURNED_AWAY;
    } while (!atomic_compare_exchange_weak(&held->visitors, &seen, seen - mark + purpose));
    if (mark) coag_fail(&held->message, COAG_ERROR_BUSY, "%s", coag_strerror(COAG_ERROR_BUSY));
    if (purpose != COAG_COPY) held->message.fresh = false;
    return (struct coag_visit){held, purpose, COAG_OK};
}

void coag_leave(const struct coag_visit *visit)
{
    if (!visit->solver) return;
    if (visit->purpose != COAG_COPY && visit->solver->message.fresh)
        atomic_fetch_and(&visit->solver->visitors, ~(unsigned)TURNED_AWAY);
    atomic_fetch_sub_explicit(&visit->solver->visitors, visit->purpose, memory_order_release);
}

const char *coag_latest_message(const coag_solver *solver)
{
    return solver->visitors & TURNED_AWAY ? coag_strerror(COAG_ERROR_BUSY) : solver->message.text;
}
