/* Suppose that the wand's variables fix the address of every points-to on its two sides, and call
 * those addresses named. Give `emp` and points-to the size 1, `*` the sum of its operands' sizes,
 * and any other connective their maximum. A formula of size n cannot tell two heaps apart that
 * agree at the named addresses and have equally many other cells, or n or more each (Calcagno,
 * Yang and O'Hearn, 2001; a quantifier that reaches no address is a union of such formulas). So an
 * extension needs at most n other cells, with any contents.
 *
 * If the variables fix the fields too, or nothing reads them, a named cell matters only by the
 * atoms that it matches. Otherwise its fields take every value, up to symmetry.
 *
 * If an address is quantified, or a predicate recursive, there is no bound. Small heaps are then
 * tried, which covers every case only if there are finitely many addresses. */
#include "solver/eval/extension.h"
#include "solver/eval/search.h"

typedef struct {
  CellKind kind;
  const Value *values; /* the address, then the fields; IGNORED matches anything */
} Pattern;
typedef VEC(Pattern) PatternVec;

typedef struct {
  Value address;
  bool any_contents;
  PatternVec atoms;
  PatternVec contents; /* one for each set of atoms that a cell can match */
} Site;

typedef struct {
  Extender *extender;
  VEC(Site) sites;
  Table sizes;
  bool unbounded;
  CellKind filler; /* a kind with infinitely many addresses, or NULL */
  size_t most_fillers;
} Survey;

static Site *site_at(Survey *survey, Value address) {
  Extender *extender = survey->extender;
  for (size_t i = 0; i < survey->sites.count; i++)
    if (survey->sites.items[i].address == address)
      return &survey->sites.items[i];
  VEC_PUSH(extender->arena, &survey->sites, (Site){.address = address});
  VEC_PUSH(extender->arena, &extender->scope, address);
  return &survey->sites.items[survey->sites.count - 1];
}

static void note_atom(Survey *survey, const Part *part, const Value *values) {
  if (!is_bound(values[0])) {
    survey->unbounded = true;
    return;
  }
  Site *site = site_at(survey, values[0]);
  site->any_contents |= value_list_has((ValueList){values, part->count}, UNBOUND);
  VEC_PUSH(survey->extender->arena, &site->atoms, (Pattern){part->cell, values});
}

static size_t survey_call(Survey *survey, const Relation *relation, const Value *key);

static size_t survey_rule(Survey *survey, const Rule *rule, const Value *frame) {
  enum { HUGE_SIZE = 1 << 30 };
  size_t size = 0;
  for (size_t i = 0; i < rule->parts.count; i++) {
    const Part *part = &rule->parts.items[i];
    if (part->pure)
      continue;
    Value *key = ARENA_NEW(survey->extender->arena, Value, part->count + 1);
    for (size_t j = 0; j < part->count; j++) {
      Value value = frame[part->slots[j]];
      key[j] = value == IGNORED && part->negated ? UNBOUND : value;
    }
    size_t own = 1;
    if (part->kind == PART_POINTS_TO) {
      note_atom(survey, part, key);
    } else {
      key[part->count] = part->relation->id;
      own = survey_call(survey, part->relation, key);
    }
    size = rule->kind == RULE_STAR ? size + own : size > own ? size : own;
    size = size < HUGE_SIZE ? size : HUGE_SIZE;
  }
  return size == 0 && !rule->slack ? 1 : size;
}

/* The key is the arguments and then the relation's id. */
static size_t survey_call(Survey *survey, const Relation *relation, const Value *key) {
  Extender *extender = survey->extender;
  size_t key_size = (relation->parameters.count + 1) * sizeof *key;
  size_t *size = table_find(&survey->sizes, key, key_size);
  if (size != NULL)
    return *size;
  size = table_add(&survey->sizes, extender->arena, key, key_size, sizeof *size);
  survey->unbounded |= relation->recursive;
  for (size_t i = 0; i < relation->rules.count && !relation->recursive; i++) {
    const Rule *rule = &relation->rules.items[i];
    Value *frame = search_frame(extender->evaluator, rule, relation, key);
    if (!extender_goes_on(extender) || !extender_propagate(extender, rule, frame))
      continue;
    size_t own = survey_rule(survey, rule, frame);
    *size = own > *size ? own : *size;
  }
  return *size;
}

static bool matches(Pattern atom, Pattern cell) {
  for (size_t i = 1; atom.kind == cell.kind && i <= cell.kind->width; i++)
    if (atom.values[i] != IGNORED && atom.values[i] != cell.values[i])
      return false;
  return atom.kind == cell.kind;
}

static void add_if_new(Survey *survey, Site *site, Pattern cell) {
  Arena *arena = survey->extender->arena;
  for (size_t i = 0; i < site->contents.count; i++) {
    bool alike = true;
    for (size_t j = 0; alike && j < site->atoms.count; j++)
      alike = matches(site->atoms.items[j], cell) ==
              matches(site->atoms.items[j], site->contents.items[i]);
    if (alike)
      return;
  }
  cell.values = arena_copy(arena, cell.values, cell.kind->width + 1, sizeof(Value));
  VEC_PUSH(arena, &site->contents, cell);
}

/* The values that the atoms put in one field, and another if there is one. */
static ValueList field_cases(Survey *survey, const Site *site, CellKind kind, size_t position) {
  Extender *extender = survey->extender;
  Universe *universe = &extender->evaluator->universe;
  ValueVec cases = {0};
  for (size_t i = 0; i < site->atoms.count; i++) {
    Pattern atom = site->atoms.items[i];
    if (atom.kind == kind && is_bound(atom.values[position]) &&
        !value_list_has((ValueList){cases.items, cases.count}, atom.values[position]))
      VEC_PUSH(extender->arena, &cases, atom.values[position]);
  }
  const ValueList named = {cases.items, cases.count};
  ValueList all = universe_choices(universe, extender->arena, kind->fields[position - 1], named);
  for (size_t i = 0; i < all.count && cases.count == named.count; i++)
    if (!value_list_has(named, all.items[i]))
      VEC_PUSH(extender->arena, &cases, all.items[i]);
  return (ValueList){cases.items, cases.count};
}

/* Once no atom fits the fields chosen so far, the others make no difference. */
static void classify(Survey *survey, Site *site, CellKind kind, Value *values, size_t position) {
  if (position > kind->width) {
    add_if_new(survey, site, (Pattern){kind, values});
    return;
  }
  bool alive = false;
  for (size_t i = 0; i < site->atoms.count && !alive; i++) {
    Pattern atom = site->atoms.items[i];
    alive = atom.kind == kind;
    for (size_t j = 1; alive && j < position; j++)
      alive = atom.values[j] == IGNORED || atom.values[j] == values[j];
  }
  ValueList cases = field_cases(survey, site, kind, position);
  for (size_t i = 0; i < (alive ? cases.count : 1) && extender_goes_on(survey->extender); i++) {
    values[position] = cases.items[i];
    classify(survey, site, kind, values, position + 1);
  }
}

static void place(Survey *survey, size_t first_site, size_t cells);

static void fill(Survey *survey, size_t index, size_t cells, CellKind kind, Value *fields,
                 size_t filled) {
  Extender *extender = survey->extender;
  if (filled == kind->width) {
    extender_add(extender, kind, survey->sites.items[index].address, fields);
    place(survey, index + 1, cells - 1);
    extender_take_back(extender);
    return;
  }
  ValueList choices = extender_choices(extender, kind->fields[filled]);
  for (size_t i = 0; i < choices.count && extender_goes_on(extender); i++) {
    fields[filled] = choices.items[i];
    VEC_PUSH(extender->arena, &extender->scope, choices.items[i]);
    fill(survey, index, cells, kind, fields, filled + 1);
    extender->scope.count--;
  }
}

static bool suits(const Survey *survey, const Site *site, CellKind kind) {
  const Universe *universe = &survey->extender->evaluator->universe;
  return facts_of(universe, site->address)->pool->sort == kind->address;
}

static void occupy(Survey *survey, size_t index, size_t cells) {
  Extender *extender = survey->extender;
  const Domain *domain = extender->evaluator->context->domain;
  const Site *site = &survey->sites.items[index];
  for (size_t i = 0; site->any_contents && i < domain->kind_count; i++) {
    CellKind kind = domain->kinds[i];
    if (suits(survey, site, kind))
      fill(survey, index, cells, kind, ARENA_NEW(extender->arena, Value, kind->width), 0);
  }
  for (size_t i = 0; i < site->contents.count && extender_goes_on(extender); i++) {
    Pattern cell = site->contents.items[i];
    extender_add(extender, cell.kind, site->address, cell.values + 1);
    place(survey, index + 1, cells - 1);
    extender_take_back(extender);
  }
}

static void add_fillers(Survey *survey, size_t count) {
  Extender *extender = survey->extender;
  Universe *universe = &extender->evaluator->universe;
  if (count == 0) {
    extender_visit(extender);
    return;
  }
  CellKind kind = survey->filler;
  Value *fields = ARENA_NEW(extender->arena, Value, kind->width);
  for (size_t i = 0; i < kind->width; i++)
    fields[i] = universe_any(universe, kind->fields[i]);
  const ValueList scope = {extender->scope.items, extender->scope.count};
  extender_add(extender, kind, universe_fresh(universe, kind->address, scope), fields);
  if (extender_goes_on(extender))
    add_fillers(survey, count - 1);
  extender_take_back(extender);
}

/* Adds just so many cells, at the sites from one on and at unnamed addresses. */
static void place(Survey *survey, size_t first_site, size_t cells) {
  if (cells <= survey->most_fillers)
    add_fillers(survey, cells);
  size_t count = survey->sites.count;
  for (size_t i = first_site; cells > 0 && i < count && cells <= count - i + survey->most_fillers &&
                              extender_goes_on(survey->extender);
       i++)
    occupy(survey, i, cells);
}

/* Where fillers cannot stand for the unnamed addresses, those become sites too. */
static void add_unnamed_sites(Survey *survey) {
  enum { FRESH_SITES = 3 };
  Extender *extender = survey->extender;
  const Domain *domain = extender->evaluator->context->domain;
  for (size_t i = 0; i < domain->kind_count; i++) {
    Sort sort = domain->kinds[i]->address;
    bool repeated = false;
    for (size_t j = 0; j < i; j++)
      repeated |= domain->kinds[j]->address == sort;
    for (size_t round = 0; !repeated && round < FRESH_SITES; round++) {
      ValueList choices = extender_choices(extender, sort);
      for (size_t j = 0; j < (round == 0 ? choices.count : 1) && extender_goes_on(extender); j++)
        if (extender_is_free(extender, choices.items[j]))
          site_at(survey, choices.items[j]);
    }
  }
}

/* Drops the sites that are taken, and finds the contents of the others. */
static void prepare_sites(Survey *survey) {
  Extender *extender = survey->extender;
  const Domain *domain = extender->evaluator->context->domain;
  size_t kept = 0;
  for (size_t i = 0; i < survey->sites.count; i++) {
    Site site = survey->sites.items[i];
    site.any_contents |= survey->unbounded;
    if (!extender_is_free(extender, site.address))
      continue;
    for (size_t j = 0; !site.any_contents && j < domain->kind_count; j++) {
      CellKind kind = domain->kinds[j];
      if (suits(survey, &site, kind))
        classify(survey, &site, kind, ARENA_NEW(extender->arena, Value, kind->width + 1), 1);
    }
    for (size_t j = 0; j < site.contents.count; j++)
      for (size_t k = 1; k <= site.contents.items[j].kind->width; k++)
        VEC_PUSH(extender->arena, &extender->scope, site.contents.items[j].values[k]);
    survey->sites.items[kept++] = site;
  }
  survey->sites.count = kept;
}

void extend_by_size(Extender *extender) {
  const Domain *domain = extender->evaluator->context->domain;
  Survey survey = {.extender = extender};
  size_t size = survey_rule(&survey, extender->task->rule, extender->task->frame);
  for (size_t i = 0; i < domain->kind_count; i++)
    if (!universe_pool(&extender->evaluator->universe, domain->kinds[i]->address)->finite)
      survey.filler = domain->kinds[i];
  if (survey.unbounded || survey.filler == NULL)
    add_unnamed_sites(&survey);
  extender->incomplete |= survey.unbounded && survey.filler != NULL;
  survey.most_fillers = survey.filler == NULL || survey.unbounded ? 0 : size;
  prepare_sites(&survey);
  size_t most = survey.sites.count + survey.most_fillers;
  for (size_t cells = 0; cells <= most && extender_goes_on(extender); cells++)
    place(&survey, 0, cells);
}
