Minimize
 obj: 1 a + 1 b
Subject To
 r: 3 a - 5 b = 1
Bounds
 0 <= a <= 12500
 0 <= b <= 12500
Generals
 a b
End
