#include "frontend/sl/names.h"

#include <ctype.h>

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

static size_t word_length(Span span) {
  const char *text = span.source->text;
  uint32_t end = span.start;
  while (end < span.end && (isalnum((unsigned char)text[end]) || text[end] == '_' ||
                            text[end] == '\'' || (unsigned char)text[end] >= 0x80))
    end++;
  return end - span.start;
}

void names_doubt(Loader *loader, Span lost) {
  /* A quote may be what is left of an include. */
  loader->lacks_file |= memchr(lost.source->text + lost.start, '"', lost.end - lost.start) != NULL;
  for (; lost.start < lost.end; lost.start++) {
    const char *word = lost.source->text + lost.start;
    size_t length = word_length(lost);
    if (length > 0 && table_find(&loader->doubtful, word, length) == NULL)
      table_add(&loader->doubtful, &loader->arena, word, length, 1);
    lost.start += (uint32_t)length;
  }
}

bool names_in_doubt(const Loader *loader, Span span) {
  if (table_count(&loader->doubtful) == 0)
    return false;
  const char *word = span.source->text + span.start;
  size_t length = word_length(span);
  return table_find(&loader->doubtful, word, length) != NULL &&
         table_find(&loader->predicates.by_name, word, length) == NULL;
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
