var x : Int
refine |[ proc P = (val v : Int • x := 0) • |[ var t : Int • P(t) ]| ]| by skip
