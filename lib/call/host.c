#include "call/host.h"

#include "call/gas.h"
#include "call/items.h"
#include "carry/amounts.h"

/* Each quantity has its own unit. */
static void read_amounts(const struct lanes *lanes, struct items amounts, int lane)
{
    for (int quantity = 0; quantity < lanes->carried; quantity++) {
        struct items given = from(amounts, quantity * lanes->bins);
        double largest = 0;
        for (int j = 0; j < lanes->bins; j++)
            largest = coag_max(fabs(given.first[j * given.stride]), largest);
        double unit = record_items(lanes, quantity)[AMOUNT_UNIT * CELLS + lane] =
            coag_unit_near(largest);
        copy_in(given, lanes->bins, 1 / unit, concentration(lanes, 0, quantity) + lane);
    }
}

void read_cell(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
               int lane, double *state)
{
    struct items items = {job->state + cell->index * job->state_strides.cell,
                          job->state_strides.item};
    double scale = 1 / cell->mass_unit;
    for (int c = 0; c < coag_stored_modes(job->solver); c++)
        copy_in(from(items, c * lanes->bins), lanes->bins, scale,
                state + c * lanes->pitch * CELLS + lane);
    read_amounts(lanes, from(items, coag_shape_items(job->solver)), lane);
    if (lanes->speeds_vary) read_env(lanes, job, cell, lane);
}

INLINE void copy_out(const double *lane, int count, double unit, double *out, int64_t stride)
{
    /* Adding 0 drops the sign of a zero, the one thing that other lanes can influence. */
    for (int i = 0; i < count; i++) out[i * stride] = lane[i * CELLS] * unit + 0.0;
}

void write_cell(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
                int lane, const double *state, int modes, double unit)
{
    double *out = job->out + cell->index * job->state_strides.cell;
    int64_t stride = job->state_strides.item;
    for (int c = 0; c < modes; c++)
        copy_out(state + c * lanes->pitch * CELLS + lane, lanes->bins, unit,
                 out + c * lanes->bins * stride, stride);
}

void write_amounts(const struct lanes *lanes, const struct coag_job *job,
                   const struct coag_cell *cell, int lane, int modes, double scale)
{
    int64_t stride = job->state_strides.item, start = cell->index * job->state_strides.cell;
    double *out = job->out + start + modes * lanes->bins * stride;
    const double *given = job->state + start + coag_shape_items(job->solver) * stride;
    for (int quantity = 0; quantity < lanes->carried; quantity++)
        if (!cell->empty || job->task == COAG_TASK_RATE)
            copy_out(concentration(lanes, 0, quantity) + lane, lanes->bins,
                     amount_unit(lanes, quantity, lane) * scale,
                     out + quantity * lanes->bins * stride, stride);
        else
            for (int i = quantity * lanes->bins; i < (quantity + 1) * lanes->bins; i++)
                out[i * stride] = given[i * stride];
}
