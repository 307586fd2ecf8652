var x : Int
refine x : [x = 0]
by law varInt(c : array [0..3) of Int); [var] law assign(x := c[1] - c[1]) [end]
