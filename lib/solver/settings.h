/* What the host has chosen. */
#ifndef COAG_SETTINGS_H
#define COAG_SETTINGS_H

#include "solver/env.h"
#include "tables/debris.h"

struct coag_strides {
    int64_t cell, item;
};

struct coag_settings {
    int boundary, state_form, isa;
    int carried;
    double tolerance;
    int64_t step_limit;
    struct coag_env_layout env;
    struct coag_fragments fragments;
    bool strided;
    struct coag_strides state_strides, env_strides;
};

#endif
