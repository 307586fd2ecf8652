var x : Int
refine x : [x = 0] by law varInt(t : Int); [var] law assign(x := t - t) [end]
