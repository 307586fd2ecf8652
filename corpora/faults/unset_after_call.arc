var x : Int
refine |[ proc P = skip • |[ var t : Int • P; x := t - t ]| ]| by skip
