include "defs.sl"; # beside the examples
ls(x, y) |= tree(x);
