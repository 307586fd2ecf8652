spec
  op say (word : String) : Nat = (toScreen word; 1)
  op quiet (word : String) : Nat = 1
endspec
