NAME          model
OBJSENSE
    MAX
ROWS
 N  obj
 L  cap
 L  link
 G  if
 E  range
COLUMNS
    flow      obj       3
    flow      cap       2
    flow      link      1
    flow      if        0.5
    semi      obj       -1
    semi      if        1
    MARKER    'MARKER'                 'INTORG'
    x         obj       -1
    x         link      -4
    y         obj       2
    y         range     1
    z         obj       0.25
    z         range     1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       obj       -1
    RHS       cap       7
    RHS       if        3
    RHS       range     1
BOUNDS
 UP BOUND     flow      3.5
 LO BOUND     semi      2
 SC BOUND     semi      5
 UP BOUND     x         1
 UP BOUND     y         1
 UP BOUND     z         1
SOS
 S2 s
    x                   1
    y                   2
    z                   3
INDICATORS
 IF if        y         1
ENDATA
