-- Division by repeated subtraction, from its specification.
con A, B : Int { A ≥ 0 ∧ B > 0 }
var q, r : Int

refine q, r : [A = q * B + r ∧ 0 ≤ r ∧ r < B]
by tactic takeConjAsInv(0 ≤ q, (q, r := 0, A), r);
   skip [;] [do] law assign(q, r := q + 1, r - B) [od]
