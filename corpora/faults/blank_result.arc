var a : array [0..2) of Int
refine (res c : array [0..2) of Int • c[0] := 7)(a) by skip
