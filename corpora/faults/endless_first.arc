var x, y : Int
{: f n = f (n + 1) :}
refine x := f 0; y := 1 / y by skip
