/* Name spaces, with the errors for a name that is defined twice or not at all. */
#ifndef FRONTEND_SL_NAMES_H
#define FRONTEND_SL_NAMES_H

#include "frontend/sl/loader.h"
#include "grammar/spelling.h"

/* The meaning, or NULL. */
void *names_find(const Namespace *names, const char *name);

/* The same, but a missing name is an error. */
void *names_require(Loader *loader, const Namespace *names, const Syntax *name);

/* False, and an error, if the name is taken. */
bool names_define(Loader *loader, Namespace *names, const Syntax *name, void *meaning);

void names_report_duplicate(Loader *loader, const char *what, const char *name, Span again,
                            Span first);

/* Notes the words of text that a syntax error made unreadable. */
void names_doubt(Loader *loader, Span lost);
/* Whether the span starts with such a word, so that an error there may be a mere consequence. */
bool names_in_doubt(const Loader *loader, Span span);

/* A search for a suggestion reads a whole name space, so only the first errors get one. */
bool names_may_suggest(Loader *loader);
void names_consider(Spelling *spelling, const Namespace *names);

/* The end of a message: "; did you mean 'x'?", or nothing. */
const char *names_suggestion(Loader *loader, const Spelling *spelling);

#endif
