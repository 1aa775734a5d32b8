Minimize
 obj: 1 a + 1 b
Subject To
 total: 3 a + 5 b = 51
Bounds
 0 <= a <= 11
 0 <= b <= 21
Generals
 a b
End
