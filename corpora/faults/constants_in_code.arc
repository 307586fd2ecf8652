-- A logical constant and a variant have no value in a run.
con N, k : Int
var x, y : Int

refine x : [x = x₀]
by law conInt(X : Int, x = X); [con] law assign(x := X) [end]

refine |[ proc P = x := V variant V is y • P ]|
by skip
