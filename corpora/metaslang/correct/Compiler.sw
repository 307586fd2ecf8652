spec
  type E = | Lit Integer | Plus E * E | Neg E
  type I = | Push Integer | AddI | NegI
  op ev (e : E) : Integer = case e of Lit n -> n | Plus (a, b) -> ev a + ev b | Neg a -> - (ev a)
  op comp (e : E) : List I = case e of Lit n -> [Push n] | Plus (a, b) -> comp a ++ comp b ++ [AddI] | Neg a -> comp a ++ [NegI]
  op step (i : I, s : List Integer) : List Integer = case (i, s) of (Push n, _) -> Cons (n, s) | (AddI, a :: b :: r) -> Cons (a + b, r) | (NegI, a :: r) -> Cons (- a, r) | _ -> s
  op run (p : List I, s : List Integer) : List Integer = case p of [] -> s | i :: r -> run (r, step (i, s))
  theorem app is fa(p, q, s) run (p ++ q, s) = run (q, run (p, s))
  theorem ok is fa(e, s) run (comp e, s) = Cons (ev e, s)
endspec
