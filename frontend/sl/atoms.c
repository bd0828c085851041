/* Comparisons, points-to atoms and calls: their arities, sorts and wildcards. */
#include "frontend/sl/resolver.h"

static const char TUPLE_ADVICE[] = "; an unnamed cell holds locations, so declare a struct with an "
                                   "int field, such as 'struct box { value: int }'";

const Template *resolve_comparison(Resolver *resolver, const Syntax *syntax) {
  Template *atom = template_new(resolver, syntax->kind, syntax, 2);
  atom->pure = true;
  atom->operands[0] = resolve_term(resolver, syntax->operands.first);
  atom->operands[1] = resolve_term(resolver, syntax->operands.last);
  if (syntax->kind == SYNTAX_EQUAL || syntax->kind == SYNTAX_DISTINCT)
    require_same_sort(resolver, atom->operands[0], atom->operands[1]);
  else
    for (size_t i = 0; i < 2; i++)
      require_sort(resolver, atom->operands[i], resolver->loader->store->integers, "");
  return atom;
}

static const Template *wildcard(Resolver *resolver, const Syntax *place, Sort sort) {
  Arena *arena = &resolver->loader->arena;
  Variable *variable = ARENA_NEW(arena, Variable, 1);
  *variable = (Variable){.name = "_v", .span = place->span, .role = ROLE_BOUND, .sort = sort};
  if (resolver->wildcards == NULL)
    resolver->wildcards = ARENA_NEW(arena, VariableVec, 1);
  VEC_PUSH(arena, resolver->wildcards, variable);
  return variable_template(resolver, place, variable);
}

static const Template *resolve_slot(Resolver *resolver, const Syntax *syntax, Sort sort,
                                    const char *advice) {
  return syntax->kind == SYNTAX_WILDCARD ? wildcard(resolver, syntax, sort)
                                         : resolve_as(resolver, syntax, sort, advice);
}

static const Template *bind_wildcards(Resolver *resolver, const Template *atom) {
  if (resolver->wildcards == NULL)
    return atom;
  Template *exists = template_new(resolver, SYNTAX_EXISTS, atom->syntax, 1);
  exists->operands[0] = atom;
  exists->bound = resolver->wildcards;
  resolver->wildcards = NULL;
  return exists;
}

bool resolve_field(Loader *loader, const Record *record, const Syntax *name, size_t *place) {
  const size_t *found = names_find(&record->fields, name->text);
  if (found != NULL) {
    *place = *found;
    return true;
  }
  Spelling spelling = {.written = name->text};
  if (names_may_suggest(loader))
    names_consider(&spelling, &record->fields);
  loader_error(loader, name->span, "struct '%s' has no field '%s'%s", record->kind->name,
               name->text, names_suggestion(loader, &spelling));
  return false;
}

static void resolve_labelled(Resolver *resolver, const Record *record, const Syntax *cell,
                             const Template **fields) {
  CellKind kind = record->kind;
  for (const Syntax *label = cell->operands.first; label; label = label->next) {
    size_t place = 0;
    if (!resolve_field(resolver->loader, record, label->name, &place))
      continue;
    if (fields[place] != NULL)
      loader_error(resolver->loader, label->name->span, "duplicate field '%s' in one cell",
                   label->name->text);
    fields[place] = resolve_slot(resolver, label->operands.first, kind->fields[place], "");
  }
  for (size_t i = 0; i < kind->width; i++)
    if (fields[i] == NULL)
      fields[i] = wildcard(resolver, cell, kind->fields[i]);
}

/* NULL after an error. */
static const Record *find_record(Loader *loader, const Syntax *cell) {
  const Record *record = names_require(loader, &loader->records, cell->name);
  if (record == NULL || cell->kind == SYNTAX_RECORD)
    return record;
  size_t width = record->kind->width;
  if (cell->index != NULL)
    loader_error(loader, cell->index->span, "struct '%s' takes no index", record->kind->name);
  else if (cell->operands.count != width)
    loader_error(loader, cell->span, "struct '%s' has %zu field%s, but is given %u",
                 record->kind->name, width, plural(width), cell->operands.count);
  else
    return record;
  return NULL;
}

const Template *resolve_points_to(Resolver *resolver, const Syntax *syntax) {
  Loader *loader = resolver->loader;
  const Template *address = resolve_slot(resolver, syntax->operands.first, loader->locations, "");
  const Syntax *cell = syntax->operands.last;
  bool named = cell->kind == SYNTAX_APPLY || cell->kind == SYNTAX_RECORD;
  bool listed = named || cell->kind == SYNTAX_TUPLE;
  const Record *record = named ? find_record(loader, cell) : NULL;
  if (named && record == NULL)
    return bind_wildcards(resolver, template_new(resolver, SYNTAX_EMP, syntax, 0));
  CellKind kind = named ? record->kind : tuple_kind(loader, listed ? cell->operands.count : 1);
  mention_kind(resolver, kind);
  Template *atom = template_new(resolver, SYNTAX_POINTS_TO, syntax, 1 + kind->width);
  atom->cell = kind;
  atom->operands[0] = address;
  if (cell->kind == SYNTAX_RECORD) {
    resolve_labelled(resolver, record, cell, atom->operands + 1);
  } else {
    const Syntax *field = listed ? cell->operands.first : cell;
    for (size_t i = 0; i < kind->width; i++, field = field->next)
      atom->operands[1 + i] =
          resolve_slot(resolver, field, kind->fields[i], named ? "" : TUPLE_ADVICE);
  }
  return bind_wildcards(resolver, atom);
}

static bool fits_heading(Loader *loader, const Definition *callee, const Syntax *call) {
  const char *name = callee->first->declaration->name->text;
  size_t arity = callee->first->parameters.count;
  if (callee->indexed && call->index == NULL)
    loader_error(loader, call->span, "'%s' is a family, and needs an index, as in '%s[0]'", name,
                 name);
  else if (!callee->indexed && call->index != NULL)
    loader_error(loader, call->index->span, "'%s' is not a family, and takes no index", name);
  else if (call->operands.count != arity)
    loader_error(loader, call->span, "predicate '%s' takes %zu argument%s, but is given %u", name,
                 arity, plural(arity), call->operands.count);
  else
    return true;
  return false;
}

const Template *resolve_call(Resolver *resolver, const Syntax *syntax) {
  Loader *loader = resolver->loader;
  const Syntax *name = syntax->kind == SYNTAX_NAME ? syntax : syntax->name;
  Template *call = template_new(resolver, SYNTAX_APPLY, syntax, syntax->operands.count);
  call->callee = names_require(loader, &loader->predicates, name);
  if (call->callee == NULL || !fits_heading(loader, call->callee, syntax))
    return call;
  VEC_PUSH(&loader->arena, &call->callee->needs.callers, resolver->needs);
  call->index = resolve_index(resolver, syntax->index);
  Variable *const *parameters = call->callee->first->parameters.items;
  size_t place = 0;
  for (const Syntax *argument = syntax->operands.first; argument;
       argument = argument->next, place++)
    call->operands[place] = resolve_slot(resolver, argument, parameters[place]->sort, "");
  return bind_wildcards(resolver, call);
}
