const c; struct s { a } proc p on s { x := y.a; y.a := c; } sat a: wp[2](p, x = y);
