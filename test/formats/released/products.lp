Minimize
 obj: + 3 a + 2 b + 2 a·b + ×a + 0 a×2 + 0 a÷2 - a² + 0 ab + 1.5 + [ + 2 a^2 + 2 a * a·b + 4 a·b^2
   ] / 2
Subject To
 a·b: + a + b - 3 a² <= 10
 ×a: + a + 2 a·b + ×a >= 1
 ×a_upper: + a + 2 a·b + ×a <= 5
 a×2: - ×a + 0.5 a×2 = 2
Bounds
 0 <= b <= 4
 ×a free
 a÷2 = 2
 0 <= a² <= 7
End
