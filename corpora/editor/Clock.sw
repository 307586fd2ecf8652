spec
  import Counter
  op back (n : Nat) : Nat = n + n - n - 1
  theorem grows is fa(n : Nat) step n > n
endspec
