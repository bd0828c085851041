/* Enters every declaration under its name, with the sorts that its heading gives. */
#include "frontend/sl/names.h"

#include <stdlib.h>

static Sort declared_sort(Loader *loader, const Syntax *binder) {
  const Syntax *sort = binder->operands.first;
  if (sort == NULL || strcmp(sort->text, "loc") == 0)
    return loader->locations;
  if (strcmp(sort->text, "int") == 0)
    return loader->store->integers;
  loader_error(loader, sort->span,
               "unknown sort '%s'; write ': int' for an integer, and nothing for a location",
               sort->text);
  return strncasecmp(sort->text, "in", 2) == 0 ? loader->store->integers : loader->locations;
}

static Variable *new_variable(Loader *loader, const Syntax *name, Role role, Sort sort) {
  Variable *variable = ARENA_NEW(&loader->arena, Variable, 1);
  *variable = (Variable){.name = name->text, .span = name->span, .role = role, .sort = sort};
  return variable;
}

Variable *declare_variable(Loader *loader, const Syntax *binder, Role role) {
  return new_variable(loader, binder->name, role, declared_sort(loader, binder));
}

CellKind tuple_kind(Loader *loader, size_t width) {
  CellKind *kind = table_find(&loader->tuples, &width, sizeof width);
  if (kind == NULL) {
    Sort *fields = ARENA_NEW(&loader->arena, Sort, width);
    for (size_t i = 0; i < width; i++)
      fields[i] = loader->locations;
    kind = table_add(&loader->tuples, &loader->arena, &width, sizeof width, sizeof *kind);
    *kind = store_add_kind(loader->store, "", loader->locations, width, fields, NULL);
  }
  return *kind;
}

static void declare_constants(Loader *loader, Entry entry) {
  for (const Syntax *binder = entry.declaration->items.first; binder; binder = binder->next) {
    Variable *constant = declare_variable(loader, binder, ROLE_CONSTANT);
    constant->file = entry.file->number;
    constant->term = term_variable(loader->store, constant->sort, constant->name);
    names_define(loader, &loader->constants, binder->name, constant);
  }
}

static void declare_record(Loader *loader, const Declaration *declaration) {
  size_t width = declaration->items.count;
  Sort *sorts = ARENA_NEW(&loader->arena, Sort, width);
  const char **names = ARENA_NEW(&loader->arena, const char *, width);
  size_t *places = ARENA_NEW(&loader->arena, size_t, width);
  Record *record = ARENA_NEW(&loader->arena, Record, 1);
  record->fields.what = "field";
  size_t place = 0;
  for (const Syntax *binder = declaration->items.first; binder; binder = binder->next, place++) {
    sorts[place] = declared_sort(loader, binder);
    names[place] = binder->name->text;
    places[place] = place;
    names_define(loader, &record->fields, binder->name, &places[place]);
  }
  record->kind = store_add_kind(loader->store, declaration->name->text, loader->locations, width,
                                sorts, names);
  names_define(loader, &loader->records, declaration->name, record);
}

static bool read_pattern(Loader *loader, Clause *clause, const Syntax *index) {
  const Syntax *name = index->kind == SYNTAX_NAME ? index : NULL;
  const Syntax *number = index->kind == SYNTAX_NUMBER ? index : NULL;
  if (index->kind == SYNTAX_SUM && index->operands.count == 2) {
    bool name_first = index->operands.first->kind == SYNTAX_NAME;
    name = name_first ? index->operands.first : index->operands.last;
    number = name_first ? index->operands.last : index->operands.first;
  }
  if ((name == NULL && number == NULL) || (name != NULL && name->kind != SYNTAX_NAME) ||
      (number != NULL && number->kind != SYNTAX_NUMBER)) {
    loader_error(loader, index->span, "a case of a family is written [0], [k] or [k+1]");
    return false;
  }
  unsigned long base = number == NULL ? 0 : strtoul(number->text, NULL, 10);
  if (base > FAMILY_MAX_INDEX) {
    loader_error(loader, index->span, "this index is too large: the limit is %d", FAMILY_MAX_INDEX);
    return false;
  }
  clause->pattern = (Pattern){.base = base, .open = name != NULL};
  if (name != NULL)
    clause->index = new_variable(loader, name, ROLE_INDEX, loader->store->integers);
  return true;
}

static bool same_sorts(const VariableVec *left, const VariableVec *right) {
  bool same = left->count == right->count;
  for (size_t i = 0; same && i < left->count; i++)
    same = left->items[i]->sort == right->items[i]->sort;
  return same;
}

static void add_case(Loader *loader, Definition *definition, const Clause *clause) {
  const Syntax *name = clause->declaration->name;
  Span first = definition->first->declaration->span;
  const Clause *earlier =
      family_add_case(&definition->family, &loader->arena, clause->pattern, clause);
  if (earlier != NULL)
    names_report_duplicate(loader, "case of the family", name->text, name->span,
                           earlier->declaration->span);
  else if (!same_sorts(&clause->parameters, &definition->first->parameters))
    loader_error(loader, name->span,
                 "the parameters of this case of '%s' differ in number or sort from those at %s:%u",
                 name->text, first.source->path, first.line);
}

static void declare_predicate(Loader *loader, const Declaration *declaration) {
  Clause *clause = ARENA_NEW(&loader->arena, Clause, 1);
  clause->declaration = declaration;
  for (const Syntax *binder = declaration->items.first; binder; binder = binder->next)
    VEC_PUSH(&loader->arena, &clause->parameters, declare_variable(loader, binder, ROLE_BOUND));
  bool indexed = declaration->index != NULL;
  Definition *definition = names_find(&loader->predicates, declaration->name->text);
  if (definition == NULL || !definition->indexed || !indexed) {
    definition = ARENA_NEW(&loader->arena, Definition, 1);
    *definition = (Definition){.first = clause, .indexed = indexed};
    names_define(loader, &loader->predicates, declaration->name, definition);
  }
  clause->definition = definition;
  if (indexed && !read_pattern(loader, clause, declaration->index))
    return;
  add_case(loader, definition, clause);
  VEC_PUSH(&loader->arena, &loader->clauses, clause);
}

static void declare_proc(Loader *loader, Entry entry) {
  Proc *proc = ARENA_NEW(&loader->arena, Proc, 1);
  *proc = (Proc){.declaration = entry.declaration, .file = entry.file};
  names_define(loader, &loader->procs, entry.declaration->name, proc);
}

static void declare_claim(Loader *loader, Entry entry) {
  const Declaration *declaration = entry.declaration;
  ClaimTemplate *claim = ARENA_NEW(&loader->arena, ClaimTemplate, 1);
  *claim = (ClaimTemplate){.declaration = declaration, .file = entry.file};
  if (declaration->name != NULL) {
    claim->name = arena_string(loader->kept, declaration->name->text);
    names_define(loader, &entry.file->claims, declaration->name, claim);
  }
  const Syntax *index = declaration->index;
  if (index != NULL && index->kind != SYNTAX_NAME) {
    loader_error(loader, index->span, "the index of a claim is a name, as in [n]");
    return;
  }
  if (index != NULL)
    claim->index = new_variable(loader, index, ROLE_INDEX, loader->store->integers);
  VEC_PUSH(&loader->arena, &loader->claims, claim);
}

/* `line7`, then `line7_2` and so on, passing over the names that the user took. */
static void name_bare_claims(Loader *loader) {
  Span previous = {0};
  size_t tried = 0;
  for (size_t i = 0; i < loader->claims.count; i++) {
    ClaimTemplate *claim = loader->claims.items[i];
    if (claim->name != NULL)
      continue;
    Span span = claim->declaration->span;
    if (span.source != previous.source || span.line != previous.line)
      tried = 0;
    previous = span;
    do
      claim->name = ++tried == 1 ? arena_format(loader->kept, "line%u", span.line)
                                 : arena_format(loader->kept, "line%u_%zu", span.line, tried);
    while (names_find(&claim->file->claims, claim->name) != NULL);
    Syntax *name = ARENA_NEW(&loader->arena, Syntax, 1);
    *name = (Syntax){.kind = SYNTAX_NAME, .span = span, .text = claim->name};
    names_define(loader, &claim->file->claims, name, claim);
  }
}

void declare_all(Loader *loader) {
  for (size_t i = 0; i < loader->entries.count; i++) {
    Entry entry = loader->entries.items[i];
    switch (entry.declaration->kind) {
    case DECLARE_CONST:
      declare_constants(loader, entry);
      break;
    case DECLARE_STRUCT:
      declare_record(loader, entry.declaration);
      break;
    case DECLARE_PRED:
      declare_predicate(loader, entry.declaration);
      break;
    case DECLARE_PROC:
      declare_proc(loader, entry);
      break;
    default:
      declare_claim(loader, entry);
    }
  }
  name_bare_claims(loader);
}
