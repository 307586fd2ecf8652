spec
  op step (n : Nat) : Nat = n + 2
endspec
