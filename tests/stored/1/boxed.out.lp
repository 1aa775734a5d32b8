Minimize
 no_obj: 0 a
Subject To
 total: 3 a + 5 b = 41
 target: 1 a + 1 b <= 10
Bounds
 0 <= a <= 9
 0 <= b <= 9
Generals
 a b
End
