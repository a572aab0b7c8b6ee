NAME          MODEL
OBJSENSE
    MAX
ROWS
 N  obj
 L  a-b
 G  a*b
 E  a/2
COLUMNS
    a         obj       3
    a         a-b       1
    a         a*b       1
    b         obj       2
    b         a-b       1
    MARKER    'MARKER'                 'INTORG'
    a-b       obj       2
    a-b       a*b       2
    MARKER    'MARKER'                 'INTEND'
    a*b       obj       1
    a*b       a*b       1
    a*b       a/2       -1
    a/2       a/2       0.5
    a<b       obj       0
    end       obj       -1
    end       a-b       -3
    inf       obj       0
RHS
    RHS       a-b       10
    RHS       a*b       1
    RHS       a/2       2
RANGES
    RNG       a*b       4
BOUNDS
 UP BND       b         4
 PL BND       a-b
 FR BND       a*b
 FX BND       a<b       2
 UP BND       end       7
ENDATA
