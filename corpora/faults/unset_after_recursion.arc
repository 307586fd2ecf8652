var x : Int
refine |[ var t : Int • |[ proc P = (val v : Int • if v > 0 -> P(v - 1); x := t [] v ≤ 0 -> skip fi) • P(1) ]| ]|
by skip
