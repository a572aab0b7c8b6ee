Maximize
 obj: + 3 x + 2 y + 2 (x + y) + 0 (x) + 0 _2(x - x(1) + 0 abs(x)
Subject To
 (x: + x + y - 3 x(1) <= 10
 y): + x + 2 (x + y) >= 1
 y)_upper: + x + 2 (x + y) <= 5
 (x): - y) + 0.5 (x) = 2
Bounds
 0 <= y <= 4
 y) free
 _2(x = 2
 0 <= x(1) <= 7
Generals
 (x
End
