/* A distribution in Laplace space, after Laibe and Lombart. */
#ifndef COAG_LAPLACE_H
#define COAG_LAPLACE_H

#include "shape/shape.h"

#include <stdbool.h>

double coag_shape_transform(struct coag_shape shape, double p);

/* The factors of T(p), in the grid's unit of mass. This and the next need a shape with mass. */
struct coag_ratio {
    double t1, t2;
};

struct coag_ratio coag_shape_ratio(struct coag_shape shape, double p);

/* T(p) over all p. */
struct coag_ratio_survey {
    double at_zero, supremum;
    bool decreases;
};

struct coag_ratio_survey coag_survey_ratio(struct coag_shape shape);

#endif
