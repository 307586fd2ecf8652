-- A law of the user's own: a specification that one guard splits in two.
Law either(g)
  w : [pre, post] ⊑ if g -> w : [pre ∧ g, post] [] ¬g -> w : [pre ∧ ¬g, post] fi
  provided code g
  obligations pre ⇒ defined g
end
