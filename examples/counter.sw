Counter = spec
  type Count
  op start : Count
  op next : Count -> Count
  axiom moves is fa (c : Count) next c ~= start
endspec

Clicks = translate Counter by {next +-> click}
