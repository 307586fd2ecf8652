-- Each of these faults when it is run from some state, or breaks its annotation.
con N, k : Int
var x, y : Int

refine x := 1 / 0
by skip

refine if 1 / y > 0 -> skip [] 1 / y ≤ 0 -> skip fi
by skip

refine if x > 0 -> skip fi
by skip

refine x : [x = 1]; abort
by law assign(x := 1) [;] skip

refine x := 0; y : [x > 0, y = 1 / x]
by skip [;] law assign(y := 1 / x)

refine x := 2; do x ≥ 0 -> y := 1 / x; x := x - 1 od
by skip

refine x := 1; { x > 0, bnd: x } do x < 5 -> x := x - 1 od
by skip

refine x := 1; { x > 0, bnd: x } do x < 5 -> skip od
by skip

refine |[ proc P = (val v : Int • x := 1 / v) • P(1); P(0) ]|
by skip

refine |[ proc P = (val v : Int • if v > 0 -> P(v - 1) [] v ≤ 0 -> x := 1 / v fi) • P(2) ]|
by skip

refine |[ proc P = x : [y > 0, x = 1 / y] • y := 0; P ]|
by [pbody] law assign(x := 1 / y) [end]

refine (val v : Nat • x := v)(-1)
by skip

refine |[ proc P = y := 0 • y := 1; if x > 0 -> P [] x ≤ 0 -> skip fi; x := 1 / y ]|
by skip

refine |[ var c : array [0..N / k) of Int • skip ]|
by skip

refine |[ proc P = (res c : array [0..N / k) of Int • skip) • |[ var d : array [0..N / k) of Int • P(d) ]| ]|
by skip

refine x : [x = 1]
by law varInt(c : array [0..N / k) of Int); [var] law assign(x := 1) [end]
