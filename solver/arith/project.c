/* Projections and hulls. */
#include "solver/arith/arith.h"

#include "solver/arith/canonical.h"
#include "solver/arith/quantifiers.h"
#include "solver/arith/sets.h"
#include "solver/arith/state.h"

#include <isl/aff.h>
#include <isl/map.h>
#include <isl/point.h>
#include <isl/space.h>
#include <isl/val.h>

/* Wrapping facets can take exponential time; past this, the cases' own constraints will do. */
enum { CONVEX_HULL_STEPS = 50 * STEPS_PER_MILLISECOND };

typedef isl_set *(*Shaper)(isl_set *set);

static Formula reshape(const Context *context, Formula formula, Shaper shaper) {
  Canonical form;
  if (context->arith == NULL || !canonical_make(context, formula, &form))
    return NULL;
  TermList unknowns = term_list(&form.unknowns);
  term_set_normalise(&form.unknowns);
  isl_ctx *ctx = library_begin(arith_library(context->arith), unknowns.count);
  if (ctx == NULL)
    return NULL;
  isl_set *set = shaper(set_of_formula(context, ctx, unknowns, formula));
  Formula result = formula_of_set(context, unknowns, set);
  return library_end(context->arith->library) ? result : NULL;
}

static isl_set *tidy(isl_set *set) {
  set = isl_set_detect_equalities(isl_set_compute_divs(set));
  return isl_set_remove_redundancies(isl_set_coalesce(set));
}

/* The lattice, and its shifts by every multiple of `to - from`. Consumes the lattice and `to`. */
static isl_set *extend_lattice(isl_set *lattice, isl_point *from, isl_point *to) {
  isl_size count = isl_set_dim(lattice, isl_dim_set);
  isl_space *space = isl_set_get_space(lattice);
  lattice = isl_set_add_dims(lattice, isl_dim_set, 1);
  isl_multi_aff *shift =
      isl_multi_aff_zero(isl_space_map_from_domain_and_range(isl_set_get_space(lattice), space));
  for (int i = 0; i < count; i++) {
    isl_val *step = isl_val_sub(isl_point_get_coordinate_val(to, isl_dim_set, i),
                                isl_point_get_coordinate_val(from, isl_dim_set, i));
    isl_aff *aff = isl_aff_set_coefficient_si(isl_multi_aff_get_at(shift, i), isl_dim_in, i, 1);
    aff = isl_aff_set_coefficient_val(aff, isl_dim_in, count, step);
    shift = isl_multi_aff_set_at(shift, i, aff);
  }
  isl_point_free(to);
  return isl_set_compute_divs(isl_set_apply(lattice, isl_map_from_multi_aff(shift)));
}

/* The least affine lattice around the set. An ascending chain of lattices is finite. */
static isl_set *lattice_hull(isl_set *set) {
  isl_point *origin = isl_set_sample_point(isl_set_copy(set));
  isl_set *lattice = isl_set_from_point(isl_point_copy(origin));
  for (;;) {
    isl_point *outside =
        isl_set_sample_point(isl_set_subtract(isl_set_copy(set), isl_set_copy(lattice)));
    if (isl_point_is_void(outside) != isl_bool_false) {
      isl_point_free(outside);
      break;
    }
    lattice = extend_lattice(lattice, origin, outside);
  }
  isl_point_free(origin);
  return isl_set_from_basic_set(isl_set_affine_hull(lattice));
}

static isl_set *within_lattice(isl_set *set, isl_basic_set *(*bounds)(isl_set *)) {
  set = tidy(set);
  if (isl_set_is_empty(set) != isl_bool_false)
    return set;
  isl_set *lattice = lattice_hull(set);
  isl_set *convex = isl_set_from_basic_set(bounds(isl_set_remove_divs(set)));
  return isl_set_remove_redundancies(isl_set_intersect(lattice, convex));
}

static isl_set *convex_hull(isl_set *set) {
  return within_lattice(set, isl_set_polyhedral_hull);
}

static isl_set *simple_hull(isl_set *set) {
  return within_lattice(set, isl_set_simple_hull);
}

Formula arith_project(const Context *context, TermList variables, Formula formula) {
  formula = quantifiers_reduce(context, formula_exists(context->store, variables, formula));
  if (formula->kind == FORMULA_TRUE || formula->kind == FORMULA_FALSE)
    return formula;
  return reshape(context, formula, tidy);
}

Formula arith_hull(const Context *context, TermList variables, Formula formula) {
  formula = quantifiers_reduce(context, formula_exists(context->store, variables, formula));
  if (formula->kind == FORMULA_TRUE || formula->kind == FORMULA_FALSE)
    return formula;
  Slice slice = budget_begin_slice(context->budget, CONVEX_HULL_STEPS);
  Formula hull = reshape(context, formula, convex_hull);
  budget_end_slice(context->budget, slice);
  return hull != NULL ? hull : reshape(context, formula, simple_hull);
}
