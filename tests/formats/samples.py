"""One small file of each format that is read, with the options that it needs."""

MPS = """\
* every section
NAME          plant
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  need
 E  mix
 E  link
 N  spare
COLUMNS
    M         'MARKER'                 'INTORG'
    open      gain      -2.5           cap       3
    lots      need      1.0D1          spare     1
    M         'MARKER'                 'INTEND'
    flow      gain      0.1            mix       1/3
    flow      link      1
    batch     cap       1   $ a remark
RHS
    rhs       gain      -7             cap       1e22
    rhs       mix       4
RANGES
    rng       cap       2              mix       -1.5
BOUNDS
 LO bnd       lots      2
 MI bnd       flow
 UP bnd       flow      1e30
 LO bnd       batch     2
 SC bnd       batch     9
SOS
 S2 SOS       steps     3
    flow      2
    batch     1
INDICATORS
 IF link      open      0
ENDATA
"""

LP = """\
\\Problem name: plant
Maximize
 gain: -2.5 open + .1flow[a,b] - -3 lots + 7
Subject To
 cap: 3 open + lots + lots + 1 <= 1e22
 -2 <= flow[a,b]
   - 1/3 batch <= 4
 link: open = 0 -> flow[a,b] = 0
 st: lots => 2
Bounds
 flow[a,b] free
 2 <= batch <= 9
 lots <= 1e+30
Binaries
 open
Generals
 lots
Semi-Continuous
 batch
SOS
 steps: S2:: flow[a,b]:2 batch:1
End
"""

OPB = """\
* #variable= 3 #constraint= 2
min: +2 x10 -3 ~x2 ;
+1*x2 +10000000000000000000000*x10 >= +1;
* row: pair
2 ~x3 +1 x2
 = 2 ;
"""

LINEAR_JSON = """{"problem": "linear",
 "variables": [{"name": "x", "upper": 1, "integer": true}, {"name": "y", "lower": null}],
 "rows": [{"name": "r", "terms": {"y": "1/3"}, "upper": 2.5,
           "indicator": {"variable": "x", "value": 1}}],
 "objective": {"terms": {"x": 1}, "maximize": true},
 "sets": [{"name": "s", "order": 1, "weights": {"x": 1, "y": 2}}]}
"""

SAMPLES = {
    "a.mps": (MPS, {}),
    "a.lp": (LP, {}),
    "a.opb": (OPB, {}),
    "a.wcnf": ("c remark\np wcnf 3 3 9\n9 1 -2 0\n4 -1 0\n2 2 3 0\n", {}),
    "linear.json": (LINEAR_JSON, {}),
    "jobs.json": (
        '{"problem": "load-balancing", "times": [3, 0.5], "counts": ["7", 2], "machines": 2}',
        {},
    ),
    "blocks.json": (
        '{"problem": "two-stage", "first_stage": [[[1]]], "second_stage": [[[2, 3]]],'
        ' "rhs": [[7]], "upper": [1, null, 2]}',
        {},
    ),
    "pisinger": ("3 10\n6 5\n4 3\n7 8\n1 1 0\n", {}),
    "many.csv": (
        "one\nn 1\nc 4\nz 2\ntime 0.00\n1,2,3,1\n-----\n\n"
        "two\nn 3\nc 10\nz 10\ntime 0.00\n1,6,5,1\n2,4,3,1\n3,7,8,0\n-----\n",
        {"instance": "two"},
    ),
    "a.kp": ("\n3\n10\n\n6 5\n4 3\n7 8\n", {}),
    "jooken.in": ("3\n0 6 5\n1 4 3\n2 7 8\n10\n", {}),
    "burkardt.txt": ("10\n6 4 7\n5 3 8\n10\n", {}),
    "mknap1.txt": ("2\n1 1 0\n2\n3\n4\n3 2 0\n6 4 7 5 3\n8 1 1 1\n10 2\n", {"instance": 2}),
    "mknap2.txt": (
        "Prose.\n +++++++\n problem ONE.DAT\n +++++++\n 2 3\n 6 4 7\n 10 2\n5 3 8\n1 1 1\n10\n",
        {},
    ),
    "a.ukp": ("## remark\nn: 3\nc: 10\nbegin data\n5 6\n3 .4e+1\n8 7\nend data\nlog\n", {}),
    "a.sukp": ("3\n10\n5 6\n3 4\n8 7\n", {}),
    "signed.txt": ("5\n-3\n8\n", {}),
    "sums.csv": ("name,target,weights\np1,8,5 3 8\np2,1,1\n", {"instance": "p1"}),
    "pcmax.txt": ("p p_cmax 4 2\n5 3 5 8 0\n", {}),
    "bpp.txt": ("4\n10\n5\n3\n5\n8\n", {}),
    "csp.txt": ("3\n10\n5\t2\n3\t1\n8\t1\n", {"format": "csp"}),
    "jobs.csv": ("name,time,count\nsaw,2.5,1200\nPrüfung,90,3\n", {"machines": 2}),
    "items.csv": ("name;weight;profit\na;5;6,5\nb;3;4\n", {"capacity": 7}),
    "cuts.tsv": ("Cut list\n\nLength (mm)\tQty\n0:01:05\t2\n0:00:30\t1\n", {"capacity": 99}),
}
