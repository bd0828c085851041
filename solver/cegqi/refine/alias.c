#include "solver/cegqi/refine/alias.h"

#include "solver/cegqi/encode/cells.h"
#include "solver/cegqi/refine/search.h"

enum { MOST_VISITS = 1024 };

/* Is it chance that the cell at this address lies in this slot? Below a wand, the price of an
 * instance is a new heap for all that follows, so there any alias counts. */
static bool may_move(const Node *node, const Slot *slot, const Symbol *address) {
  return slot->loose ||
         ((node->closure.shape->uses & USES_WAND) != 0 && slot_address(slot) != address);
}

/* ---- Splits ---- */

/* Lists an address that the operand names for each of its cells. False if one has none. */
static bool name_cells(Problem *problem, const Node *star, size_t part, const Region *cells,
                       SymbolVec *addresses, bool *moves) {
  const Shape *shape = star->closure.shape->operands[part];
  if (shape->sides[true].most_cells > shape->atoms || region_overflows(cells))
    return false;
  const SymbolList named =
      closure_addresses(&problem->theory, &problem->scratch,
                        closure_operand(&problem->theory, &problem->scratch, star->closure, part));
  if (shape->sides[true].most_cells > named.count)
    return false;
  for (size_t i = 0; i < cells->count; i++) {
    const Slot *slot = cells->slots[i];
    Symbol *address = NULL;
    for (size_t j = 0; j < named.count && address != slot_address(slot); j++)
      address = named.items[j]->value == slot_address(slot)->value ? named.items[j] : address;
    if (address == NULL)
      return false;
    VEC_PUSH(&problem->scratch, addresses, address);
    *moves |= may_move(star, slot, address);
  }
  return true;
}

/* Each address takes its cell out of what is left, so the parts are a split in every model. */
const Region **alias_split(Problem *problem, const Node *star, const Region *const *cells) {
  const size_t count = star->closure.shape->operand_count;
  SymbolVec *addresses = ARENA_NEW(&problem->scratch, SymbolVec, count);
  size_t open = count;
  bool moves = false;
  for (size_t part = 0; part < count; part++) {
    const bool takes_the_rest = open == count && part + 1 == count;
    if (!takes_the_rest && name_cells(problem, star, part, cells[part], &addresses[part], &moves))
      continue;
    if (open < count)
      return NULL;
    open = part;
  }
  if (!moves)
    return NULL;
  const Region **parts = ARENA_NEW(&problem->scratch, const Region *, count + 1);
  const Region *rest = star->region;
  for (size_t part = 0; part <= count; part++) {
    parts[part] = region_empty();
    for (size_t i = 0; part < count && part != open && i < addresses[part].count; i++) {
      if (!budget_spend(problem->context->budget, rest->count))
        return NULL;
      const Region *taken = cells_take_at(problem, &rest, addresses[part].items[i]);
      parts[part] = region_union(&problem->pool, parts[part], taken);
    }
  }
  parts[open] = rest;
  return parts;
}

/* ---- Fields ---- */

typedef struct {
  Problem *problem;
  const Node *exists;
  const Region *cells;
  Closure body;
  bool *settled; /* by argument of the body */
  bool changed;
  uint32_t visits;
} Loader;

/* The place among the body's arguments of a bound variable that is not settled, or SIZE_MAX. */
static size_t unsettled_position(const Loader *loader, Term term) {
  const TermList variables = closure_variables(loader->body);
  for (size_t i = 0; i < variables.count; i++)
    if (!loader->settled[i] && term_mentions(term, variables.items[i]))
      return i;
  return SIZE_MAX;
}

/* False too if the term needs a variable that is bound deeper in the body. */
static bool is_settled(const Loader *loader, Term term) {
  for (size_t i = 0; i < term->monomial_count; i++)
    if (!is_settled(loader, term->monomials[i].unknown))
      return false;
  return term->kind != TERM_VARIABLE || (formula_has_free(loader->body.shape->formula, term) &&
                                         unsettled_position(loader, term) == SIZE_MAX);
}

static void load_fields(Loader *loader, Formula atom) {
  Problem *problem = loader->problem;
  if (!is_settled(loader, atom->terms.items[0]))
    return;
  Symbol *address = closure_symbol(&problem->theory, loader->body, atom->terms.items[0]);
  const Slot *slot = search_cell_at(loader->cells, address);
  if (slot == NULL || slot->content->kind != atom->cell || address->stand_in)
    return;
  for (size_t i = 1; i < atom->terms.count; i++) {
    const size_t position = unsettled_position(loader, atom->terms.items[i]);
    if (position == SIZE_MAX || atom->terms.items[i]->kind != TERM_VARIABLE ||
        loader->body.arguments[position]->value != slot->content->terms.items[i]->value)
      continue;
    loader->settled[position] = loader->changed = true;
    if (may_move(loader->exists, slot, address))
      loader->body.arguments[position] =
          cells_field_at(problem, loader->exists->region, address, slot, i);
  }
}

static bool mentions_unsettled(const Loader *loader, Formula formula) {
  const TermList variables = closure_variables(loader->body);
  for (size_t i = 0; i < variables.count; i++)
    if (!loader->settled[i] && formula_has_free(formula, variables.items[i]))
      return true;
  return false;
}

/* Visits the points-to atoms that the body needs outright. */
static void load_within(Loader *loader, Formula formula) {
  if (loader->visits++ >= MOST_VISITS || !budget_spend(loader->problem->context->budget, 1) ||
      !mentions_unsettled(loader, formula))
    return;
  if (formula->kind == FORMULA_POINTS_TO)
    load_fields(loader, formula);
  else if (formula->kind == FORMULA_AND || formula->kind == FORMULA_STAR ||
           formula->kind == FORMULA_EXISTS)
    for (size_t i = 0; i < formula->operands.count; i++)
      load_within(loader, formula->operands.items[i]);
}

void alias_bind_fields(Problem *problem, const Node *exists, Closure body, const Region *cells) {
  const TermList variables = closure_variables(body);
  Loader loader = {
      problem,        exists, cells, body, ARENA_NEW(&problem->scratch, bool, variables.count),
      .changed = true};
  for (size_t i = 0; i < variables.count; i++)
    loader.settled[i] = formula_has_free(exists->closure.shape->formula, variables.items[i]);
  while (loader.changed) {
    loader.changed = false;
    load_within(&loader, body.shape->formula);
  }
}
