NAME          MODEL
ROWS
 N  obj
 L  a·b
 G  ×a
 E  a×2
COLUMNS
    a         obj       3
    a         a·b       1
    a         ×a        1
    b         obj       2
    b         a·b       1
    a·b       obj       2
    a·b       ×a        2
    ×a        obj       1
    ×a        ×a        1
    ×a        a×2       -1
    a×2       a×2       0.5
    a÷2       obj       0
    a²        obj       -1
    a²        a·b       -3
    ab        obj       0
RHS
    RHS       obj       -1.5
    RHS       a·b       10
    RHS       ×a        1
    RHS       a×2       2
RANGES
    RNG       ×a        4
BOUNDS
 UP BND       b         4
 FR BND       ×a
 FX BND       a÷2       2
 UP BND       a²        7
QUADOBJ
    a         a         2
    a         a·b       1
    a·b       a·b       4
ENDATA
