-- None of these faults.
con N, k : Int
var x, y : Int

refine if y ≠ 0 -> x := 1 / y [] y = 0 -> skip fi
by skip

refine x : [y > 0, x > y]; y := 1 / x
by law assign(x := y + 1) [;] skip

refine x := 1; { x > 0, bnd: 9 - x } do x < 9 -> y := 9 / x; x := x + 1 od; y := 1 / (x - 8)
by skip

refine |[ proc P = (val v : Int • x := 1 / v) • P(1); P(2) ]|
by skip

refine |[ con X : Int • x : [x = X ∧ X > 0, x = X + 1]; y := 1 / x ]|
by [con] law assign(x := x + 1) [;] skip [end]

refine x := 1; |[ con X : Int • x : [x = X, x = X + 1] ]|; y := 1 / x
by skip [;] [con] law assign(x := x + 1) [end] [;] skip

refine x : [k > 0, x = 1]
by law varInt(c : array [0..N / k) of Int); [var] law assign(x := 1) [end]
