con N, k : Int
var a : array [0..N / k) of Int
var x : Int

refine x : [x = 1]
by law assign(x := 1)

refine x : [k > 0, x = 1]
by law assign(x := 1)
