Maximize
 obj: + 3 a + 2 b + 2 a_b + a_b_2 + 0 a_2 + 0 a_b_3 - _end + 0 _inf
Subject To
 a_b: + a + b - 3 _end <= 10
 a_b_2: + a + 2 a_b + a_b_2 >= 1
 a_b_2_upper: + a + 2 a_b + a_b_2 <= 5
 a_2: - a_b_2 + 0.5 a_2 = 2
Bounds
 0 <= b <= 4
 a_b_2 free
 a_b_3 = 2
 0 <= _end <= 7
Generals
 a_b
End
