/* Guesses how a theorem's integers must be related for its right side to hold: the equations and
 * the simple bounds common to every way of matching it on the small models of its left. */
#include "unfold/induct/guess/guess.h"

enum { MOST_INTEGERS = 16, MOST_MATCHES = 400, SPREAD = 41, LARGEST_ENTRY = 1 << 20 };

typedef struct {
  Number least;
  bool unbounded;
} Bound;

/* What an integer's values have in common, if each match fixes it. */
typedef struct {
  Number first;
  Number step;
  bool free;
} Stride;

typedef struct {
  Theory *theory;
  const Theorem *theorem;
  Var integers[MOST_INTEGERS];
  size_t count;
  /* A basis of the equations that all points so far meet. The constant comes last in each. */
  Number equations[MOST_INTEGERS + 1][MOST_INTEGERS + 1];
  size_t equation_count;
  Bound bounds[MOST_INTEGERS][MOST_INTEGERS]; /* of i - j; of i alone on the diagonal */
  Stride strides[MOST_INTEGERS];
  bool filled_only; /* pass over the matches in which some call is empty */
  size_t matches;
  uint64_t random;
} Hull;

static Number magnitude(Number number) {
  return number < 0 ? -number : number;
}

static Number common_divisor(Number first, Number second) {
  while (second != 0) {
    Number rest = first % second;
    first = second;
    second = rest;
  }
  return magnitude(first);
}

/* Divides out the common factor. False if the entries are still large. */
static bool shrink(Number *entries, size_t count) {
  Number factor = 0;
  for (size_t i = 0; i < count; i++)
    factor = common_divisor(factor, entries[i]);
  bool small = true;
  for (size_t i = 0; factor != 0 && i < count; i++) {
    entries[i] /= factor;
    small &= magnitude(entries[i]) < LARGEST_ENTRY;
  }
  return small;
}

/* Of the equations that the point fails, one goes, and mends the others. */
static void add_point(Hull *hull, const Number *point) {
  size_t width = hull->count + 1;
  Number pivot[MOST_INTEGERS + 1] = {0};
  Number pivot_error = 0;
  size_t kept = 0;
  for (size_t i = 0; i < hull->equation_count; i++) {
    Number *equation = hull->equations[i];
    Number error = 0;
    for (size_t j = 0; j < width; j++)
      error += equation[j] * point[j];
    if (error != 0 && pivot_error == 0) {
      memcpy(pivot, equation, sizeof pivot);
      pivot_error = error;
      continue;
    }
    for (size_t j = 0; error != 0 && j < width; j++)
      equation[j] = pivot_error * equation[j] - error * pivot[j];
    if (error == 0 || shrink(equation, width))
      memmove(hull->equations[kept++], equation, sizeof pivot);
  }
  hull->equation_count = kept;
}

/* Random points of the space that the system's equations span. */
static void add_points(Hull *hull, const System *system) {
  size_t end = body_end(&hull->theorem->left);
  Number *values = ARENA_NEW(&hull->theory->scratch, Number, end);
  for (size_t round = system->pivots.count; round <= hull->count + 1; round++) {
    for (size_t i = 0; i < hull->count; i++) {
      hull->random = hash_mix(hull->random, 1);
      values[hull->integers[i]] = (Number)((hull->random >> 32) % SPREAD);
    }
    for (size_t i = system->pivots.count; i-- > 0;) {
      Pivot pivot = system->pivots.items[i];
      Number sum = pivot.equation.constant;
      values[pivot.var] = 0;
      for (size_t j = 0; j < pivot.equation.count; j++)
        sum += pivot.equation.summands[j].coefficient * values[pivot.equation.summands[j].var];
      if (magnitude(sum) >= LARGEST_ENTRY) {
        hull->equation_count = 0;
        return;
      }
      values[pivot.var] = -sum * constraint_coefficient(pivot.equation, pivot.var);
    }
    Number point[MOST_INTEGERS + 1];
    for (size_t i = 0; i <= hull->count; i++)
      point[i] = i < hull->count ? values[hull->integers[i]] : 1;
    add_point(hull, point);
  }
}

static Constraint bound_constraint(Linear *linear, const Hull *hull, size_t i, size_t j) {
  const Summand summands[] = {{hull->integers[i], 1}, {hull->integers[j], -1}};
  return constraint_make(linear, RELATION_NONNEGATIVE, -hull->bounds[i][j].least, summands,
                         i == j ? 1 : 2);
}

/* Sizes are small here, so bounds far from 0 are accidents, and so are those from above. */
static void lower_bounds(Hull *hull, Linear *linear, const System *system) {
  for (size_t i = 0; i < hull->count; i++)
    for (size_t j = 0; j < hull->count; j++) {
      Bound *bound = &hull->bounds[i][j];
      if (hull->matches == 0)
        bound->least = i == j ? SMALL_NUMBER : 1;
      while (!bound->unbounded &&
             !system_entails(linear, system, bound_constraint(linear, hull, i, j)))
        bound->unbounded = --bound->least < (i == j ? -1 : 0);
    }
}

static void widen_strides(Hull *hull, const System *system) {
  for (size_t i = 0; i < hull->count; i++) {
    Stride *stride = &hull->strides[i];

    const Constraint *fixed = NULL;
    for (size_t j = 0; j < system->pivots.count; j++)
      if (system->pivots.items[j].var == hull->integers[i])
        fixed = &system->pivots.items[j].equation;
    stride->free |= fixed == NULL || fixed->count != 1;
    if (stride->free)
      continue;
    Number value = -fixed->constant * fixed->summands[0].coefficient;
    if (hull->matches == 0)
      stride->first = value;
    stride->step = common_divisor(stride->step, value - stride->first);
  }
}

/* n = first + step * q, for a new variable q. The other variables keep their numbers. */
static void require_strides(const Hull *hull, Theorem *theorem) {
  Theory *theory = hull->theory;
  Linear linear = {.arena = &theory->scratch};
  Sketch sketch = sketch_of(theory, theorem);
  for (size_t i = 0; i < hull->count; i++) {
    Stride stride = hull->strides[i];
    if (stride.free || stride.step < 2 || stride.step > SMALL_NUMBER)
      continue;
    Term like = sketch.like.items[hull->integers[i]];
    const Summand summands[] = {
        {hull->integers[i], -1},
        {sketch_variable(theory, &sketch, like, false), (int64_t)stride.step}};
    VEC_PUSH(linear.arena, &sketch.left.constraints,
             constraint_make(&linear, RELATION_ZERO, stride.first, summands, 2));
  }
  if (sketch.left.constraints.count > theorem->left.constraints.count) {
    const Theorem *wider = sketch_theorem(theory, linear.arena, &sketch);
    theorem->left = wider->left;
    theorem->right = wider->right;
  }
}

static bool fills_every_atom(const Matcher *matcher) {
  const Goal *top = matcher->goals.items;
  bool filled = true;
  for (uint32_t i = 0; filled && i < top->body->atoms.count; i++)
    filled = memchr(matcher_footprint(matcher, top->children + i), true,
                    matcher->state->atoms.count) != NULL;
  return filled;
}

static bool add_match(Matcher *matcher, void *listener) {
  Hull *hull = listener;
  if (!matcher_absorb(matcher))
    return false;
  matcher_release_absorbed(matcher);
  Linear linear = {.arena = &hull->theory->scratch};
  ArenaMark mark = arena_mark(linear.arena);
  ConstraintVec constraints = matcher_constraints(matcher, &linear);
  system_list(&linear, &matcher->state->system, &constraints);
  bool *kept = ARENA_NEW(linear.arena, bool, matcher->values.count);
  for (size_t i = 0; i < hull->count; i++)
    kept[hull->integers[i]] = true;
  System system = {0};
  bool feasible = (!hull->filled_only || fills_every_atom(matcher)) &&
                  linear_project(&linear, &constraints, kept);
  for (size_t i = 0; feasible && i < constraints.count; i++)
    system_add(&linear, &system, constraints.items[i]);
  system_reduce(&linear, &system);
  if (feasible && system_admits(&linear, &system, NULL, 0)) {
    add_points(hull, &system);
    lower_bounds(hull, &linear, &system);
    widen_strides(hull, &system);
    hull->matches++;
  }
  arena_release(linear.arena, mark);
  return hull->matches >= MOST_MATCHES;
}

static bool add_model(Prover *prover, const State *model, void *listener) {
  const Hull *hull = listener;
  for (size_t origin = 0; hull->filled_only && origin < hull->theorem->left.atoms.count; origin++) {
    size_t atom = 0;
    while (atom < model->atoms.count && model->atoms.items[atom].origin != (int)origin)
      atom++;
    if (atom == model->atoms.count)
      return false;
  }
  Matcher matcher =
      matcher_make(prover, model, (MatchPlan){.found = add_match, .listener = listener});
  return matcher_show(&matcher, &hull->theorem->right.items[0]);
}

/* Adds the constraint, unless it is known already. */
static void require_anew(Linear *linear, Theorem *theorem, System *known, Constraint constraint) {
  if (system_entails(linear, known, constraint))
    return;
  system_add(linear, known, constraint);
  VEC_PUSH(linear->arena, &theorem->left.constraints, constraint);
}

/* NULL if there are too many integers. */
static const Hull *hull_of(Prover *prover, const Theorem *theorem, const State *state,
                           bool filled_only) {
  Hull *hull = ARENA_NEW(&prover->theory.scratch, Hull, 1);
  hull->theory = &prover->theory;
  hull->theorem = theorem;
  hull->filled_only = filled_only;
  for (Var i = 0; i < theorem->left.own.count; i++) {
    if (!is_numeric(hull->theory, theorem->left.own.items[i]))
      continue;
    if (hull->count == MOST_INTEGERS)
      return NULL;
    hull->integers[hull->count++] = i + 1;
  }
  for (; hull->equation_count <= hull->count; hull->equation_count++)
    hull->equations[hull->equation_count][hull->equation_count] = 1;
  if (hull->count > 0)
    trial_models(prover, state, theorem->right.items[0].atoms.count, (Visitor){add_model, hull});
  return hull;
}

static void require_equations(const Hull *hull, Theorem *theorem, System *known) {
  Linear linear = {.arena = &hull->theory->scratch};
  for (size_t i = 0; i < hull->equation_count; i++) {
    Summand summands[MOST_INTEGERS];
    for (size_t j = 0; j < hull->count; j++)
      summands[j] = (Summand){hull->integers[j], (int64_t)hull->equations[i][j]};
    require_anew(&linear, theorem, known,
                 constraint_make(&linear, RELATION_ZERO, hull->equations[i][hull->count], summands,
                                 hull->count));
  }
}

bool relate_integers(Prover *prover, Theorem *theorem) {
  Linear linear = {.arena = &prover->theory.scratch};
  const State *state = state_initial(&prover->theory, theorem);
  const Hull *hull = hull_of(prover, theorem, state, false);
  if (hull == NULL || hull->matches == 0)
    return hull != NULL && hull->count == 0;
  System known = system_fork(&state->system);
  require_equations(hull, theorem, &known);
  for (size_t offset = 0; offset < hull->count; offset++)
    for (size_t i = 0; i < hull->count; i++) {
      size_t j = (i + offset) % hull->count;
      if (!hull->bounds[i][j].unbounded)
        require_anew(&linear, theorem, &known, bound_constraint(&linear, hull, i, j));
    }
  require_strides(hull, theorem);
  return true;
}

bool relate_filled(Prover *prover, Theorem *theorem) {
  if (theorem->left.atoms.count + theorem->right.items[0].atoms.count < 3)
    return false;
  const State *state = state_initial(&prover->theory, theorem);
  const Hull *hull = hull_of(prover, theorem, state, true);
  size_t count = theorem->left.constraints.count;
  System known = system_fork(&state->system);
  if (hull != NULL && hull->matches > 0)
    require_equations(hull, theorem, &known);
  return theorem->left.constraints.count > count;
}
