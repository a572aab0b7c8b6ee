NAME          MODEL
OBJSENSE
    MAX
ROWS
 N  obj
 L  rum,gin
 G  rum,
 E  ,gin
COLUMNS
    rum       obj       3
    rum       rum,gin   1
    rum       rum,      1
    gin       obj       2
    gin       rum,gin   1
    MARKER    'MARKER'                 'INTORG'
    rum,gin   obj       2
    rum,gin   rum,      2
    MARKER    'MARKER'                 'INTEND'
    rum,      obj       1
    rum,      rum,      1
    rum,      ,gin      -1
    ,gin      ,gin      0.5
    gin;      obj       0
    rum_gin   obj       -1
    rum_gin   rum,gin   -3
    |rum|     obj       0
RHS
    RHS       rum,gin   10
    RHS       rum,      1
    RHS       ,gin      2
RANGES
    RNG       rum,      4
BOUNDS
 UP BND       gin       4
 PL BND       rum,gin
 FR BND       rum,
 FX BND       gin;      2
 UP BND       rum_gin   7
ENDATA
