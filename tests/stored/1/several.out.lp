Maximize
 profit: 2 x1 + 3 x2
Subject To
 capacity1: 1 x1 + 1 x2 <= 1
 capacity2: 1 x2 <= 0
Binaries
 x1 x2
End
