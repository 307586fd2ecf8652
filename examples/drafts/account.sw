spec
  type Account = {balance : Nat, owner : String}
  op withdraw (a : Account, n : Nat) : Account = a << {balance = a.balance - n}
endspec
