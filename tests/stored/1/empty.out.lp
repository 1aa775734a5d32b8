Minimize
 no_obj: 0 a + 0 b
Subject To
 infeasible: 1 a >= 1
Bounds
 a = 0
 b = 0
Generals
 a b
End
