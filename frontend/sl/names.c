#include "frontend/sl/names.h"

enum { MOST_SUGGESTIONS = 100 };

static const Symbol *find_symbol(const Namespace *names, const char *name) {
  return table_find(&names->by_name, name, strlen(name));
}

void *names_find(const Namespace *names, const char *name) {
  const Symbol *symbol = find_symbol(names, name);
  return symbol == NULL ? NULL : symbol->meaning;
}

void *names_require(Loader *loader, const Namespace *names, const Syntax *name) {
  void *meaning = names_find(names, name->text);
  if (meaning != NULL)
    return meaning;
  const Namespace *const others[] = {&loader->predicates, &loader->records, &loader->procs};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    if (names_find(others[i], name->text) != NULL) {
      loader_error(loader, name->span, "'%s' is a %s, but a %s is expected here", name->text,
                   others[i]->what, names->what);
      return NULL;
    }
  Spelling spelling = {.written = name->text};
  if (names_may_suggest(loader))
    names_consider(&spelling, names);
  loader_error(loader, name->span, "unknown %s '%s'%s", names->what, name->text,
               names_suggestion(loader, &spelling));
  return NULL;
}

bool names_define(Loader *loader, Namespace *names, const Syntax *name, void *meaning) {
  const Symbol *earlier = find_symbol(names, name->text);
  if (earlier != NULL) {
    names_report_duplicate(loader, names->what, name->text, name->span, earlier->name->span);
    return false;
  }
  Symbol *symbol =
      table_add(&names->by_name, &loader->arena, name->text, strlen(name->text), sizeof *symbol);
  *symbol = (Symbol){name, meaning};
  VEC_PUSH(&loader->arena, &names->all, symbol);
  return true;
}

void names_report_duplicate(Loader *loader, const char *what, const char *name, Span again,
                            Span first) {
  loader_error(loader, again, "duplicate %s '%s': it is already defined at %s:%u", what, name,
               first.source->path, first.line);
}

bool names_may_suggest(Loader *loader) {
  return loader->suggestions++ < MOST_SUGGESTIONS;
}

void names_consider(Spelling *spelling, const Namespace *names) {
  for (size_t i = 0; i < names->all.count; i++)
    spelling_consider(spelling, names->all.items[i]->name->text);
}

const char *names_suggestion(Loader *loader, const Spelling *spelling) {
  return spelling->best == NULL
             ? ""
             : arena_format(&loader->arena, "; did you mean '%s'?", spelling->best);
}
