#include "solver/cegqi/refine/narrate.h"

#include "solver/formula/substitute.h"

enum { MOST_CELLS_SHOWN = 8 };

Narrator narrator_make(Problem *problem, Trace trace) {
  return (Narrator){.problem = problem, .trace = trace, .namer = namer_make(&problem->arena)};
}

static Term term_of(Narrator *narrator, const Symbol *symbol) {
  Term term = symbol->term != NULL ? symbol->term : table_get(&narrator->terms, symbol);
  if (term == NULL) {
    term = term_variable(narrator->problem->context->store, symbol->sort, symbol->name);
    table_put(&narrator->terms, &narrator->problem->arena, symbol, term);
  }
  return term;
}

static const Term *terms_of(Narrator *narrator, SymbolList symbols) {
  Term *terms = ARENA_NEW(&narrator->problem->scratch, Term, symbols.count);
  for (size_t i = 0; i < symbols.count; i++)
    terms[i] = term_of(narrator, symbols.items[i]);
  return terms;
}

static Text begin(Narrator *narrator, Closure closure) {
  const TermList variables = closure_variables(closure);
  Formula formula =
      formula_substitute(narrator->problem->context->store, closure.shape->formula, variables,
                         terms_of(narrator, (SymbolList){closure.arguments, variables.count}));
  Text text = text_make(&narrator->problem->scratch);
  text_format(&text, "instance of %s: ", render_formula(&narrator->namer, formula));
  return text;
}

static void finish(const Narrator *narrator, const Text *text) {
  narrator->trace.write(narrator->trace.listener, text_string(text));
}

static void add_cells(Narrator *narrator, Text *text, const Region *region) {
  text_add(text, "{");
  for (size_t i = 0; i < region->count && i < MOST_CELLS_SHOWN; i++) {
    const Content *content = region->slots[i]->content;
    const char *cell = "further cells";
    if (content->kind != NULL) {
      const Term *terms = terms_of(narrator, content->terms);
      cell =
          render_formula(&narrator->namer, formula_points_to(narrator->problem->context->store,
                                                             content->kind, terms[0], terms + 1));
    }
    text_format(text, "%s%s", i == 0 ? "" : ", ", cell);
  }
  text_add(text, region->count > MOST_CELLS_SHOWN ? ", ...}" : "}");
}

void narrate_binding(Narrator *narrator, Closure exists, Closure body) {
  if (narrator->trace.write == NULL)
    return;
  Text text = begin(narrator, exists);
  const TermList variables = closure_variables(body);
  const char *separator = "";
  for (size_t i = 0; i < variables.count; i++)
    if (term_set_contains(exists.shape->formula->terms, variables.items[i])) {
      text_format(&text, "%s%s", separator, namer_spell(&narrator->namer, variables.items[i]));
      text_format(&text, " := %s",
                  render_term(&narrator->namer, term_of(narrator, body.arguments[i])));
      separator = ", ";
    }
  finish(narrator, &text);
}

void narrate_split(Narrator *narrator, Closure star, const Region *const *parts) {
  if (narrator->trace.write == NULL)
    return;
  Text text = begin(narrator, star);
  text_add(&text, "split into ");
  for (size_t i = 0; i < star.shape->operand_count; i++) {
    text_add(&text, i == 0 ? "" : " * ");
    add_cells(narrator, &text, parts[i]);
  }
  finish(narrator, &text);
}

void narrate_extension(Narrator *narrator, Closure wand, const Region *extension) {
  if (narrator->trace.write == NULL)
    return;
  Text text = begin(narrator, wand);
  text_add(&text, "extend by ");
  add_cells(narrator, &text, extension);
  finish(narrator, &text);
}

void narrate_footprint(Narrator *narrator, Closure closure) {
  if (narrator->trace.write == NULL)
    return;
  Text text = begin(narrator, closure);
  text_add(&text, "the cells that it names");
  finish(narrator, &text);
}
