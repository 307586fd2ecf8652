spec
  type G
  op unit : G
  op times infixl 27 : G * G -> G
  op inverse : G -> G
  axiom associative is fa(x, y, z) (x times y) times z = x times (y times z)
  axiom left_unit is fa(x) unit times x = x
  axiom right_unit is fa(x) x times unit = x
  axiom left_inverse is fa(x) inverse x times x = unit
  theorem cancellation is fa(x, y, z) x times y = x times z => y = z
endspec
