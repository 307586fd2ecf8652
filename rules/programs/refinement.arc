-- The laws of Morgan's refinement calculus, and the tactics that come with calcrw.
--
-- A law fails unless its pattern matches and its provisos hold. Its obligations are collected, and
-- proved at the end. docs/arcangel.md lists the provisos and the functions that laws are written with.

Law strPost(post2)
  w : [pre, post] ⊑ w : [pre, post2]
  obligations post2 ⇒ post
end

Law strPostIV(post2)
  w : [pre, post] ⊑ w : [pre, post2]
  obligations pre₀ ∧ post2 ⇒ post
end

Law weakPre(pre2)
  w : [pre, post] ⊑ w : [pre2, post]
  obligations pre ⇒ current pre2
end

Law skipIntro()
  w : [pre, post] ⊑ skip
  obligations pre ⇒ current post
end

Law assign(x := E)
  w, x : [pre, post] ⊑ x := E
  provided code E
  obligations pre ⇒ current post[x \ E], pre ⇒ executable x E
end

Law assignIV(x := E)
  w, x : [pre, post] ⊑ x := E
  provided code E
  obligations pre ⇒ current post[x \ E], pre ⇒ executable x E
end

Law fassign(x := E)
  w, x : [pre, post] ⊑ w, x : [pre, post[x \ E] ∧ executable x E]; x := E
  provided code E
end

Law seqComp(mid)
  w : [pre, post] ⊑ w : [pre, mid]; w : [mid, post]
  provided noInitial mid, noInitial post
end

Law seqCompIV(x, X, mid)
  w, x : [pre, post] ⊑ |[ con X : typeOf x • x : [pre, mid]; w, x : [mid[x₀ \ X], post[x₀ \ X]] ]|
  provided fresh X, onlyInitial x mid
end

Law alt(g...)
  w : [pre, post] ⊑ if g -> w : [g ∧ pre, post] fi
  provided code g
  obligations pre ⇒ any g, pre ⇒ defined g
end

Law iter(g..., inv, v)
  w : [pre, post] ⊑ { inv, bnd: v } do g -> w : [inv ∧ g, inv ∧ 0 ≤ v < v₀] od
  provided code g, noInitial inv, noInitial v, noInitial post
  obligations pre ⇒ inv, inv ∧ ¬(any g) ⇒ post, inv ⇒ defined g
end

Law varInt(x : T)
  w : [pre, post] ⊑ |[ var x : T • w, x : [pre, post] ]|
  provided fresh x
  obligations pre ⇒ declarable x
end

Law conInt(X : T, p)
  w : [pre, post] ⊑ |[ con X : T • w : [p, post] ]|
  provided fresh X, noInitial p
  obligations pre ⇒ some X p
end

Law removeCon(X)
  |[ con X : T • p ]| ⊑ p
  provided absent X p
end

Law contractFrame(x)
  w, x : [pre, post] ⊑ w : [pre, post[x₀ \ x]]
end

Law expandFrame(x)
  w : [pre, post] ⊑ w, x : [pre, post ∧ unchanged x]
  provided outside x w
end

Law procIntro(P, body)
  p ⊑ |[ proc P = body • p ]|
  provided fresh P
end

Law variantIntro(P, body, V, e)
  p ⊑ |[ proc P = measured(body) variant V is e • p ]|
  provided fresh P, fresh V, distinct P V
end

Law parIntro(command)
  w : [pre, post] ⊑ command
  provided applicable command
  obligations pre ⇒ requires command, pre₀ ∧ ensures command ⇒ post
end

Law procCall(call)
  w : [pre, post] ⊑ call
  provided callable call
  obligations pre ⇒ requires call, pre₀ ∧ ensures call ⇒ post, pre ⇒ descends call
end

-- Ends with x := E, and leaves what must come before it.
Tactic followingAssign(x, E)
  law fassign(x := E)
end

-- Starts with x := E, where the specification mentions E for x. `old` is any unused name.
Tactic leadingAssign(x, old, E)
  applies to w, x : [before[x \ E], after[x₀ \ E₀]] do
    law seqCompIV(x, old, before ∧ x = E[x \ x₀]);
    [con] law assign(x := E) [;] (law strPostIV(after); law weakPre(before)) [end];
    law removeCon(old)
end

-- A loop that keeps all of the postcondition but its last conjunct, and runs until that holds too.
Tactic takeConjAsInv(limits, (x := start), bound)
  applies to w, x : [pre, kept ∧ goal] do
    law strPost(kept ∧ goal ∧ limits);
    law seqComp(kept ∧ limits);
    law assign(x := start) [;] law iter(¬goal, kept ∧ limits, bound)
end

-- The same, after the new variable v has taken the place of `constant` in the postcondition.
Tactic replConsByVar(v : T, constant, limits, (x := start), bound)
  applies to w : [pre, post] do
    law varInt(v : T);
    [var]
      law strPost(post[constant \ v] ∧ v = constant);
      tactic takeConjAsInv(limits, (x := start), bound)
    [end]
end
