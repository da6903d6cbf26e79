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
    double tolerance, negative_share;
    int64_t step_limit;
    struct coag_env_layout env;
    struct coag_fragments fragments;
    struct coag_strides state_strides, env_strides; /* all 0 for the default layout */
};

#endif
