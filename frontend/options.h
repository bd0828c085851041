/* The command line. One row yields an option's field, default, parsing and line of help. */
#ifndef FRONTEND_OPTIONS_H
#define FRONTEND_OPTIONS_H

#include "frontend/claim.h"

#include <stdio.h>

enum { DEFAULT_DEPTH = 8, DEPTH_LIMIT = 10000, JOB_LIMIT = 1024, MEGABYTE_LIMIT = 1 << 30 };

/* A choice's words stand in the order of its enum. */
typedef enum {
  FORMAT_TEXT,
  FORMAT_TABLE,
  FORMAT_JSON,
  FORMAT_JUNIT,
  FORMAT_HTML,
  FORMAT_DOT
} Format;
typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } ColourChoice;
typedef enum { EMIT_NOTHING = -1, EMIT_SMT2 } Emit;

typedef VEC(const char *) Words;

/* type, field, default, how to read it, least, most, flag, letter, argument, help */
#define SLENT_OPTIONS(X)                                                                           \
  X(int, depth, DEPTH_UNLIMITED, READ_COUNT, 0, DEPTH_LIMIT, "--depth", 0, "N",                    \
    "unfold to this depth (8; SMT-LIB: until the time is up)")                                     \
  X(double, timeout, 60, READ_SECONDS, 0, 0, "--timeout", 0, "SECONDS",                            \
    "for each claim or query (60; 0 for no limit)")                                                \
  X(int, memory, 0, READ_COUNT, 1, MEGABYTE_LIMIT, "--memory", 0, "MB",                            \
    "for each claim or query (a quarter of the machine's)")                                        \
  X(Engine, engine, ENGINE_AUTO, READ_CHOICE, 0, 0, "--engine", 0, "auto|bsr|cegqi|manual",        \
    "how to decide; only auto uses induction")                                                     \
  X(RhsDepth, rhs_depth, RHS_DEPTH_FULL, READ_CHOICE, 0, 0, "--rhs-depth", 0, "full|same",         \
    "the right side as defined, or unfolded like the left")                                        \
  X(Locations, locations, LOCATIONS_INFINITE, READ_CHOICE, 0, 0, "--locations", 0, "infinite|any", \
    "any also admits finite universes")                                                            \
  X(bool, require_proof, false, READ_SWITCH, 0, 0, "--require-proof", 0, NULL,                     \
    "a lemma must be proved for every depth")                                                      \
  X(Words, only, {0}, READ_WORDS, 0, 0, "--only", 0, "NAME", "check just this claim; repeatable")  \
  X(bool, list, false, READ_SWITCH, 0, 0, "--list", 0, NULL, "print the claims' names and stop")   \
  X(int, jobs, 1, READ_COUNT, 1, JOB_LIMIT, "--jobs", 'j', "N",                                    \
    "run this many claims and files side by side")                                                 \
  X(Words, include_folders, {0}, READ_WORDS, 0, 0, "--include-dir", 'I', "DIR",                    \
    "where else `include` looks; repeatable")                                                      \
  X(Format, format, FORMAT_TEXT, READ_CHOICE, 0, 0, "--format", 0,                                 \
    "text|table|json|junit|html|dot", "the form of the report")                                    \
  X(const char *, output, NULL, READ_WORD, 0, 0, "--output", 'o', "FILE",                          \
    "write the report there, whole or not at all")                                                 \
  X(bool, proof, false, READ_SWITCH, 0, 0, "--proof", 0, NULL, "show each proof as a tree")        \
  X(bool, models, false, READ_SWITCH, 0, 0, "--models", 0, NULL,                                   \
    "show the models of `sat` claims too")                                                         \
  X(bool, stats, false, READ_SWITCH, 0, 0, "--stats", 0, NULL, "show where the time went")         \
  X(Emit, emit, EMIT_NOTHING, READ_CHOICE, 0, 0, "--emit", 0, "smt2",                              \
    "print one claim's formula at --depth instead of solving")                                     \
  X(ColourChoice, colour, COLOUR_AUTO, READ_CHOICE, 0, 0, "--color", 0, "auto|always|never",       \
    "auto: on a terminal, unless NO_COLOR is set")                                                 \
  X(bool, verbose, false, READ_SWITCH, 0, 0, "--verbose", 'v', NULL,                               \
    "show the engines at work, on standard error")                                                 \
  X(bool, help, false, READ_SWITCH, 0, 0, "--help", 'h', NULL, "print this help and stop")         \
  X(bool, version, false, READ_SWITCH, 0, 0, "--version", 0, NULL, "print the version and stop")

#define AS_FIELD(Type, field, ...) Type field;
typedef struct {
  SLENT_OPTIONS(AS_FIELD)
  Words files;
} Options;
#undef AS_FIELD

/* Returns NULL, or what is wrong with the arguments. They exclude the program's name, and must
 * outlive the options. */
const char *options_parse(Options *options, Arena *arena, const char *const *arguments,
                          size_t count);

void options_write_help(FILE *stream);

/* The depth for a kind of claim, with the defaults applied. */
int options_depth(const Options *options, ClaimKind kind);

bool options_colour(const Options *options, FILE *stream);

#endif
