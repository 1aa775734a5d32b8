Maximize
 obj: 0 a + 0 b + 1 value1 + 0 carry1 + 0 carry2 + 0 carry3 + 0 copy1 + 0 copy2 + 0 copy3
Subject To
 r: 1 carry2 <= 1
 goal1: 1 a + 1 b + 1 carry3 = 0
 digits1: 1 b + 1 carry1 - 1 carry2 - 1 copy2 <= 0
 digits2: 1 a - 1 carry1 - 1 copy1 <= 1
 digits3: 1 b - 1 value1 - 1 carry3 - 1 copy3 = 0
 same1: 1 carry1 - 1 copy1 = 0
 same2: 1 carry2 - 1 copy2 = 0
 same3: 1 carry3 - 1 copy3 = 0
Bounds
 0 <= a <= 3
 0 <= b <= 3
 0 <= value1 <= 15
 -1 <= carry1 <= 1
 -1 <= carry2 <= 2
 -8 <= carry3 <= 2
 -1 <= copy1 <= 1
 -1 <= copy2 <= 2
 -8 <= copy3 <= 2
Generals
 a b value1 carry1 carry2 carry3 copy1 copy2 copy3
End
