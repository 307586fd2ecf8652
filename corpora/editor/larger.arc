con a, b : Int
var m : Int

refine m : [m = a ↑ b]
by law assign(m := a + b - b)
