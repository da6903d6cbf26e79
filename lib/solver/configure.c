#include "solver/configure.h"

static bool same_fragments(struct coag_fragments a, struct coag_fragments b)
{
    return a.slope == b.slope && a.erosion_ratio == b.erosion_ratio && a.excavation == b.excavation;
}

static int find_debris(coag_solver *solver, const struct coag_settings *settings,
                       const struct coag_tables *tables, struct coag_debris **debris)
{
    if (!tables || !(settings->env.flags & COAG_EFFECT_FRAGMENTATION)) return COAG_OK;
    if (!solver->debris || tables != solver->tables ||
        !same_fragments(settings->fragments, solver->settings.fragments))
        return coag_debris_new(debris, solver->grid, tables, settings->fragments, &solver->message);
    *debris = coag_share(solver->debris);
    return COAG_OK;
}

int coag_configure(coag_solver *solver, const struct coag_settings *settings,
                   struct coag_tables *tables)
{
    struct coag_debris *debris = NULL;
    int status = find_debris(solver, settings, tables, &debris);
    if (status) return status;
    if (settings->env.flags != solver->settings.env.flags ||
        settings->env.size != solver->settings.env.size ||
        settings->carried != solver->settings.carried) {
        struct coag_scratch scratch;
        if (!coag_scratch_new(&scratch, solver->grid, settings)) {
            coag_debris_release(debris);
            return coag_fail(&solver->message, COAG_ERROR_MEMORY,
                             "out of memory for stepping on %d bins with these settings",
                             solver->grid->bins);
        }
        coag_scratch_free(&solver->scratch);
        solver->scratch = scratch;
    }
    coag_share(tables);
    coag_tables_release(solver->tables);
    coag_debris_release(solver->debris);
    coag_share(settings->env.terms);
    coag_release(solver->settings.env.terms);
    solver->tables = tables;
    solver->debris = debris;
    solver->settings = *settings;
    return COAG_OK;
}
