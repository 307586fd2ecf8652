var x : Int
{: f n = ? :}
refine x : [x = f 1] by law assign(x := f 1)
