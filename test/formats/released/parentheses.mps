NAME          MODEL
OBJSENSE
    MAX
ROWS
 N  obj
 L  (x
 G  y)
 E  (x)
COLUMNS
    x         obj       3
    x         (x        1
    x         y)        1
    y         obj       2
    y         (x        1
    MARKER    'MARKER'                 'INTORG'
    (x        obj       2
    (x        y)        2
    MARKER    'MARKER'                 'INTEND'
    y)        obj       1
    y)        y)        1
    y)        (x)       -1
    (x)       (x)       0.5
    2(x       obj       0
    x[1]      obj       -1
    x[1]      (x        -3
    abs(x)    obj       0
RHS
    RHS       (x        10
    RHS       y)        1
    RHS       (x)       2
RANGES
    RNG       y)        4
BOUNDS
 UP BND       y         4
 PL BND       (x
 FR BND       y)
 FX BND       2(x       2
 UP BND       x[1]      7
ENDATA
