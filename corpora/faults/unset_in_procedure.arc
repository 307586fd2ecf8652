var x : Int
refine |[ var t : Int • |[ proc P = x := t - t • P ]| ]| by skip
