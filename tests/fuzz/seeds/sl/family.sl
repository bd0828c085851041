pred f[0] := emp; pred f[k+1] := !f[k] & k > 0; sat a[n]: f[2n-1];
