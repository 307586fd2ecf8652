-- Finished code with recursion, local variables and each kind of parameter.
con N : Int { N ≥ 0 }
var x, calls : Int

refine |[ proc Fib = (val n : Int; res r : Int; val-res c : Int •
                        c := c + 1;
                        if n < 2 -> r := n
                        [] n ≥ 2 -> |[ var a, b : Int • Fib(n - 1, a, c); Fib(n - 2, b, c); r := a + b ]|
                        fi)
          variant V is n •
          calls := 0; Fib(N, x, calls) ]|
by skip
