#include "solver/eval/program.h"

#include <assert.h>

/* Nested connectives merge into one rule only so far: a shared formula must stay small. */
enum { MOST_MERGED = 64, NO_SLOT = -1 };

typedef struct {
  Arena *arena;
  Table relations;
  uint32_t relation_count;
  Program program;
} Compiler;

typedef struct {
  Formula formula; /* never a negation */
  bool negated;
} Literal;

/* Variables that are bound together, while the rules in their reach are made. */
typedef struct Binder {
  TermList variables;
  bool parameters;
  bool sought;
  const struct Binder *outer;
} Binder;

typedef struct {
  int32_t slot;
  uint32_t pieces; /* how many it occurs in */
} Occurrence;

/* A binder's variables within one rule. */
typedef struct Scope {
  Binder binder;
  Occurrence *occurrences;
  const struct Scope *outer;
} Scope;

typedef struct {
  Literal literal;
  const Scope *scope;
} Piece;

typedef struct {
  Compiler *compiler;
  Relation *relation;
  Rule rule;
  VEC(Piece) pieces;
  size_t merged;
} Draft;

static Literal literal_of(Formula formula, bool negated) {
  return formula->kind == FORMULA_NOT ? (Literal){formula->operands.items[0], !negated}
                                      : (Literal){formula, negated};
}

static Literal operand_of(Literal literal, size_t index) {
  return literal_of(literal.formula->operands.items[index], literal.negated);
}

/* The connective once a negation is pushed in; FORMULA_NOT where it cannot be. */
static FormulaKind connective_of(Literal literal) {
  FormulaKind kind = literal.formula->kind;
  if (!literal.negated)
    return kind;
  return kind == FORMULA_AND     ? FORMULA_OR
         : kind == FORMULA_OR    ? FORMULA_AND
         : kind == FORMULA_TRUE  ? FORMULA_FALSE
         : kind == FORMULA_FALSE ? FORMULA_TRUE
                                 : FORMULA_NOT;
}

static const Scope *open_scope(Draft *draft, Binder binder, const Scope *outer) {
  Scope *scope = ARENA_NEW(draft->compiler->arena, Scope, 1);
  *scope =
      (Scope){binder, ARENA_NEW(draft->compiler->arena, Occurrence, binder.variables.count), outer};
  for (size_t i = 0; i < binder.variables.count; i++)
    scope->occurrences[i].slot = NO_SLOT;
  return scope;
}

/* Binders list their variables by id, except for a predicate's parameters. */
static size_t place_in(const Scope *scope, Term variable) {
  TermList list = scope->binder.variables;
  size_t place = 0;
  for (size_t end = list.count; place < end;) {
    size_t middle = place + (end - place) / 2;
    if (list.items[middle] == variable)
      return middle;
    if (list.items[middle]->id < variable->id)
      place = middle + 1;
    else
      end = middle;
  }
  for (place = 0; scope->binder.parameters && place < list.count; place++)
    if (list.items[place] == variable)
      return place;
  return list.count;
}

/* Moves `scope` out to the one that binds the variable. */
static Occurrence *look_up(const Scope **scope, Term variable) {
  for (;; *scope = (*scope)->outer) {
    assert(*scope != NULL);
    size_t place = place_in(*scope, variable);
    if (place < (*scope)->binder.variables.count)
      return &(*scope)->occurrences[place];
  }
}

static uint32_t add_slot(Draft *draft, Sort sort, uint32_t constant, Term sought) {
  Rule *rule = &draft->rule;
  VEC_PUSH(draft->compiler->arena, &rule->slots,
           (Slot){sort, constant, .dimension = rule->dimensions, .sought = sought});
  rule->dimensions += sort->is_integer;
  draft->relation->has_sought |= sought != NULL;
  return (uint32_t)rule->slots.count - 1;
}

/* For a value, or for the constant part of a sum. */
static uint32_t constant_slot(Draft *draft, Term term) {
  enum { RECENT = 4 };
  Program *program = &draft->compiler->program;
  const Constant constant = {term->sort, term->location, term->constant};
  program->mentions_nil |= term->kind == TERM_NIL && term->sort->is_integer;
  size_t count = program->constants.count;
  for (size_t i = count < RECENT ? 0 : count - RECENT; i < count; i++) {
    Constant known = program->constants.items[i];
    if (known.sort == constant.sort && known.location == constant.location &&
        known.number == constant.number)
      return add_slot(draft, term->sort, (uint32_t)i, NULL);
  }
  VEC_PUSH(draft->compiler->arena, &program->constants, constant);
  return add_slot(draft, term->sort, (uint32_t)count, NULL);
}

static void add_part(Draft *draft, Part part) {
  for (size_t i = 0; i < part.count; i++)
    draft->rule.slots.items[part.slots[i]].uses++;
  draft->rule.spatial_count += !part.pure;
  VEC_PUSH(draft->compiler->arena, &draft->rule.parts, part);
}

static bool is_sum(Term term) {
  return term->kind == TERM_LINEAR && term->monomial_count > 0;
}

typedef struct {
  VEC(uint32_t) slots;
  VEC(Weight) weights;
} Sum;

static uint32_t slot_of(Draft *draft, const Scope *scope, Term term);

static void add_summand(Draft *draft, Sum *sum, uint32_t slot, Weight weight) {
  VEC_PUSH(draft->compiler->arena, &sum->slots, slot);
  VEC_PUSH(draft->compiler->arena, &sum->weights, weight);
}

static void add_to_sum(Draft *draft, const Scope *scope, Sum *sum, Term term, bool subtracted) {
  if (!is_sum(term)) {
    add_summand(draft, sum, slot_of(draft, scope, term), (Weight){NULL, subtracted});
    return;
  }
  add_summand(draft, sum, constant_slot(draft, term), (Weight){NULL, subtracted});
  for (size_t i = 0; i < term->monomial_count; i++)
    add_summand(draft, sum, slot_of(draft, scope, term->monomials[i].unknown),
                (Weight){term->monomials[i].coefficient, subtracted});
}

static void add_sum_part(Draft *draft, PartKind kind, bool negated, const Sum *sum) {
  draft->compiler->program.arithmetic = true;
  add_part(draft, (Part){kind, negated, .pure = true, .count = sum->slots.count,
                         .slots = sum->slots.items, .weights = sum->weights.items});
}

static uint32_t slot_of(Draft *draft, const Scope *scope, Term term) {
  if (term->kind == TERM_VARIABLE) {
    Occurrence *occurrence = look_up(&scope, term);
    if (occurrence->slot == NO_SLOT)
      occurrence->slot =
          (int32_t)add_slot(draft, term->sort, UNBOUND, scope->binder.sought ? term : NULL);
    return (uint32_t)occurrence->slot;
  }
  if (!is_sum(term))
    return constant_slot(draft, term);
  Sum sum = {0};
  uint32_t result = add_slot(draft, term->sort, UNBOUND, NULL);
  add_summand(draft, &sum, result, (Weight){NULL, true});
  add_to_sum(draft, scope, &sum, term, false);
  add_sum_part(draft, PART_ZERO, false, &sum);
  return result;
}

static void add_part_over(Draft *draft, const Scope *scope, Part part, TermList terms) {
  uint32_t *slots = ARENA_NEW(draft->compiler->arena, uint32_t, terms.count);
  for (size_t i = 0; i < terms.count; i++)
    slots[i] = slot_of(draft, scope, terms.items[i]);
  part.count = terms.count;
  part.slots = slots;
  add_part(draft, part);
}

static void add_comparison(Draft *draft, Piece piece) {
  Formula formula = piece.literal.formula;
  const Term *sides = formula->terms.items;
  bool negated = piece.literal.negated;
  if (formula->kind == FORMULA_EQUAL && !is_sum(sides[0]) && !is_sum(sides[1])) {
    static const Weight DIFFERENCE[] = {{NULL, false}, {NULL, true}};
    add_part_over(draft, piece.scope,
                  (Part){PART_EQUAL, negated, .pure = true, .weights = DIFFERENCE}, formula->terms);
    return;
  }
  Sum sum = {0};
  add_to_sum(draft, piece.scope, &sum, sides[0], false);
  add_to_sum(draft, piece.scope, &sum, sides[1], true);
  add_sum_part(draft, formula->kind == FORMULA_EQUAL ? PART_ZERO : PART_AT_MOST, negated, &sum);
}

static const Relation *relation_of(Compiler *compiler, Literal literal, TermList hidden,
                                   TermList sought);
static const Relation *predicate_relation(Compiler *compiler, Predicate predicate);
static const Relation *wand_relation(Compiler *compiler, Formula wand, TermList hidden);

static void add_call(Draft *draft, Piece piece, const Relation *callee, bool negated,
                     TermList arguments) {
  draft->relation->has_wand |= callee->has_wand;
  draft->relation->has_sought |= callee->has_sought;
  add_part_over(
      draft, piece.scope,
      (Part){PART_CALL, negated, formula_is_pure(piece.literal.formula), .relation = callee},
      arguments);
}

/* Whether the store alone fixes the one heap, if any, on which the formula holds. */
static bool is_exact(Compiler *compiler, Formula formula) {
  if (formula->kind != FORMULA_STAR && formula->kind != FORMULA_AND)
    return formula->kind == FORMULA_POINTS_TO || formula->kind == FORMULA_EMP;
  size_t exact = 0;
  for (size_t i = 0; i < formula->operands.count && budget_spend(compiler->arena->budget, 1); i++)
    exact += is_exact(compiler, formula->operands.items[i]);
  return formula->kind == FORMULA_AND ? exact > 0 : exact == formula->operands.count;
}

/* Whether the variable is an existential of this piece alone. */
static const Binder *private_binder(Piece piece, Term variable) {
  const Scope *scope = piece.scope;
  return look_up(&scope, variable)->pieces > 1 || scope->binder.parameters ? NULL : &scope->binder;
}

/* With just one extension to consider, `exists v. (A -* B)` is `A -* exists v. B`. */
static void add_wand(Draft *draft, Piece piece) {
  Formula wand = piece.literal.formula;
  Formula left = wand->operands.items[0];
  bool accepts = !piece.literal.negated && is_exact(draft->compiler, left);
  TermVec hidden = {0};
  for (size_t i = 0; accepts && i < wand->free.count; i++) {
    const Binder *binder = private_binder(piece, wand->free.items[i]);
    if (binder != NULL && !binder->sought && !formula_has_free(left, wand->free.items[i]))
      VEC_PUSH(draft->compiler->arena, &hidden, wand->free.items[i]);
  }
  const Relation *callee = wand_relation(draft->compiler, wand, term_list(&hidden));
  add_call(draft, piece, callee, !piece.literal.negated, callee->parameters);
}

/* An existential that occurs in one positive piece alone moves into it. */
static void add_subformula(Draft *draft, Piece piece) {
  Literal literal = piece.literal;
  bool negated = connective_of(literal) == FORMULA_NOT;
  TermVec hidden = {0};
  TermVec sought = {0};
  for (size_t i = 0; !negated && i < literal.formula->free.count; i++) {
    const Binder *binder = private_binder(piece, literal.formula->free.items[i]);
    TermVec *moved = binder == NULL ? NULL : binder->sought ? &sought : &hidden;
    if (moved != NULL)
      VEC_PUSH(draft->compiler->arena, moved, literal.formula->free.items[i]);
  }
  literal.negated ^= negated;
  const Relation *callee =
      relation_of(draft->compiler, literal, term_list(&hidden), term_list(&sought));
  add_call(draft, piece, callee, negated, callee->parameters);
}

static void add_piece(Draft *draft, Piece piece) {
  Formula formula = piece.literal.formula;
  if (formula->kind == FORMULA_EQUAL || formula->kind == FORMULA_AT_MOST)
    add_comparison(draft, piece);
  else if (formula->kind == FORMULA_POINTS_TO && !piece.literal.negated)
    add_part_over(draft, piece.scope, (Part){PART_POINTS_TO, .cell = formula->cell},
                  formula->terms);
  else if (formula->kind == FORMULA_CALL)
    add_call(draft, piece, predicate_relation(draft->compiler, formula->predicate),
             piece.literal.negated, formula->terms);
  else if (formula->kind == FORMULA_WAND)
    add_wand(draft, piece);
  else
    add_subformula(draft, piece);
}

static size_t spatial_operands(Formula formula) {
  size_t count = 0;
  for (size_t i = 0; i < formula->operands.count; i++)
    count += !formula_is_pure(formula->operands.items[i]);
  return count;
}

/* Breaks a literal into the pieces of a rule. It rests on two laws: pure conjuncts and `exists`
 * move out of `*`, and a pure operand of `*` is that conjunct with `* true`. */
static void gather(Draft *draft, Literal literal, const Scope *scope, bool whole_rule) {
  Formula formula = literal.formula;
  FormulaKind kind = connective_of(literal);
  bool starred = draft->rule.kind == RULE_STAR;
  if (kind == FORMULA_TRUE || (kind == FORMULA_EMP && starred))
    return;
  bool merges = kind == FORMULA_EXISTS || (kind == FORMULA_STAR && starred) ||
                (kind == FORMULA_AND && (whole_rule || !starred || spatial_operands(formula) < 2));
  if (!merges || draft->merged++ >= MOST_MERGED) {
    VEC_PUSH(draft->compiler->arena, &draft->pieces, (Piece){literal, scope});
    return;
  }
  if (kind == FORMULA_EXISTS)
    scope = open_scope(draft, (Binder){.variables = formula->terms}, scope);
  if (kind == FORMULA_AND && spatial_operands(formula) > 1)
    draft->rule.kind = RULE_AND;
  for (size_t i = 0; i < formula->operands.count; i++) {
    Literal operand = operand_of(literal, i);
    draft->rule.slack |= kind == FORMULA_STAR && formula_is_pure(operand.formula);
    gather(draft, operand, scope, whole_rule && kind != FORMULA_STAR);
  }
}

static const Scope *open_binders(Draft *draft, const Binder *binder) {
  if (binder == NULL)
    return NULL;
  const Scope *scope = open_scope(draft, *binder, open_binders(draft, binder->outer));
  for (size_t i = 0; binder->parameters && i < binder->variables.count; i++)
    slot_of(draft, scope, binder->variables.items[i]);
  return scope;
}

bool rule_is_shaped(const Rule *rule) {
  size_t shaped = 0;
  for (size_t i = 0; i < rule->parts.count; i++)
    shaped += part_is_shaped(&rule->parts.items[i]);
  return rule->kind == RULE_STAR ? !rule->slack && shaped == rule->spatial_count
                                 : rule->kind == RULE_AND && shaped > 0;
}

static void draft_junction(Draft *draft, Literal literal, const Scope *scope) {
  draft->rule.slack = formula_is_pure(literal.formula);
  gather(draft, literal, scope, true);
  for (size_t i = 0; i < draft->pieces.count; i++) {
    TermList variables = draft->pieces.items[i].literal.formula->free;
    budget_spend(draft->compiler->arena->budget, 1 + variables.count / 4);
    for (size_t j = 0; j < variables.count; j++) {
      const Scope *inner = draft->pieces.items[i].scope;
      look_up(&inner, variables.items[j])->pieces++;
    }
  }
  for (size_t i = 0; i < draft->pieces.count; i++)
    add_piece(draft, draft->pieces.items[i]);
}

/* `exists` distributes over a disjunction, and each case is a rule. */
static void add_rules(Compiler *compiler, Relation *relation, Literal literal, const Binder *binder,
                      size_t depth) {
  enum { DEEPEST_SPLIT = 4 };
  FormulaKind kind = connective_of(literal);
  if (kind == FORMULA_FALSE || !budget_spend(compiler->arena->budget, 2))
    return;
  if ((kind == FORMULA_OR || kind == FORMULA_EXISTS) && depth < DEEPEST_SPLIT) {
    const Binder inner = {.variables = literal.formula->terms, .outer = binder};
    for (size_t i = 0; i < literal.formula->operands.count; i++)
      add_rules(compiler, relation, operand_of(literal, i), kind == FORMULA_OR ? binder : &inner,
                depth + 1);
    return;
  }
  Draft draft = {.compiler = compiler, .relation = relation};
  const Scope *scope = open_binders(&draft, binder);
  draft_junction(&draft, literal, scope);
  relation->shaped &= rule_is_shaped(&draft.rule);
  VEC_PUSH(compiler->arena, &relation->rules, draft.rule);
}

static Relation *new_relation(Compiler *compiler, const uint32_t *key, size_t key_size,
                              TermList parameters) {
  Relation *relation =
      table_add(&compiler->relations, compiler->arena, key, key_size, sizeof *relation);
  *relation =
      (Relation){.id = compiler->relation_count++, .parameters = parameters, .shaped = true};
  return relation;
}

static const Relation *predicate_relation(Compiler *compiler, Predicate predicate) {
  Relation *relation = table_find(&compiler->relations, &predicate->id, sizeof predicate->id);
  if (relation != NULL)
    return relation;
  relation = new_relation(compiler, &predicate->id, sizeof predicate->id, predicate->parameters);
  relation->is_predicate = true;
  relation->recursive = predicate->recursive || predicate->component == 0;
  compiler->program.recursive_wands |=
      relation->recursive && (predicate->body->features & HAS_WAND) != 0;
  add_rules(compiler, relation, literal_of(predicate->body, false),
            &(Binder){predicate->parameters, .parameters = true}, 0);
  return relation;
}

/* What a relation says of its formula. */
typedef enum { READ_TRUE, READ_FALSE, READ_EXTENSION } Reading;

/* Sets `*known` if it was made before. Its parameters are the variables that it does not bind. */
static Relation *find_relation(Compiler *compiler, Formula formula, Reading reading,
                               TermList hidden, TermList sought, bool *known) {
  size_t length = 3 + hidden.count + sought.count;
  uint32_t *key = ARENA_NEW(compiler->arena, uint32_t, length);
  key[0] = formula->id;
  key[1] = reading;
  key[2] = (uint32_t)hidden.count;
  for (size_t i = 0; i + 3 < length; i++)
    key[i + 3] = (i < hidden.count ? hidden.items[i] : sought.items[i - hidden.count])->id;
  Relation *relation = table_find(&compiler->relations, key, length * sizeof *key);
  *known = relation != NULL;
  if (*known)
    return relation;
  TermVec parameters = {0};
  for (size_t i = 0; i < formula->free.count; i++)
    if (!term_set_contains(hidden, formula->free.items[i]) &&
        !term_set_contains(sought, formula->free.items[i]))
      VEC_PUSH(compiler->arena, &parameters, formula->free.items[i]);
  return new_relation(compiler, key, length * sizeof *key, term_list(&parameters));
}

static const Relation *relation_of(Compiler *compiler, Literal literal, TermList hidden,
                                   TermList sought) {
  bool known = false;
  Relation *relation = find_relation(
      compiler, literal.formula, literal.negated ? READ_FALSE : READ_TRUE, hidden, sought, &known);
  const Binder outermost = {relation->parameters, .parameters = true};
  const Binder middle = {hidden, .outer = &outermost};
  const Binder innermost = {sought, .sought = true, .outer = &middle};
  if (!known)
    add_rules(compiler, relation, literal,
              hidden.count + sought.count == 0 ? &outermost : &innermost, 0);
  return relation;
}

/* The negation of the wand, with `hidden` existential on its right. Both sides are calls, so that
 * each can be asked about a heap of its own. */
static const Relation *wand_relation(Compiler *compiler, Formula wand, TermList hidden) {
  bool known = false;
  Relation *relation = find_relation(compiler, wand, READ_EXTENSION, hidden, (TermList){0}, &known);
  if (known)
    return relation;
  relation->has_wand = true;
  relation->shaped = false;
  Draft draft = {.compiler = compiler, .relation = relation, .rule.kind = RULE_EXTEND};
  const Scope *scope = open_binders(&draft, &(Binder){relation->parameters, .parameters = true});
  for (size_t i = 0; i < 2; i++) {
    const Relation *side = relation_of(compiler, literal_of(wand->operands.items[i], false),
                                       i == 0 ? (TermList){0} : hidden, (TermList){0});
    add_part_over(&draft, scope, (Part){PART_CALL, i == 1, .relation = side}, side->parameters);
  }
  VEC_PUSH(compiler->arena, &relation->rules, draft.rule);
  return relation;
}

Program program_compile(Arena *arena, Formula formula, TermList sought) {
  Compiler compiler = {.arena = arena};
  const Relation *main = relation_of(&compiler, literal_of(formula, false), (TermList){0}, sought);
  compiler.program.main = main;
  return compiler.program;
}
