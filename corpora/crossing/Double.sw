spec
  op dbl (n : Integer) : Integer = foldl (+) 0 [n, n]
endspec
