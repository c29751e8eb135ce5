"""Small, sound files of every kind that Raresight reads."""

import io
import json
import zipfile

import openpyxl

from engine.formats.model_file import document_from_text

MODEL = """format: 1
name: Pumping station
time_unit: h
directed: true
repair: {crews: 1, discipline: priority, start_at: 2, pools: [{id: yard, crews: 2, cost: 9}]}
stocks: [{id: seals, size: 2, lead_time: 1 wk}]
common_causes: [{id: flood, mttf: 50 yr, strikes: [pumps, main], probability: 30%}]
defaults: &usual {mttr: 10 h}
types:
  - {id: pump, tested: 100, failed: 2}
nodes:
  - {id: well, x: 0, y: 1.5}
  - {id: header, mttf: 9 yr, <<: *usual}
links:
  - {id: pumps, from: well, to: header, count: 3, active: 2, capacity: 50, mttf: 500 h, type: pump}
  - {id: main, from: header, to: tank, capacity: 100, failure_rate: 3.5/yr, mttr: 1 d, order: 2}
  - {from: well, to: tank, capacity: 50, failure_rate: 1e-3, down_probability: 1%}
components:
  - id: power
    count: 2
    need: 1
    priority: 1
    standby_factor: 0.5
    failure_rate: 1/2000
    modes: [{probability: 0.8, mttr: 1 h}, {probability: 0.2, repair_rate: 0.05}]
    propagates: [{to: pumps, probability: 5%}]
  - {id: valve, mttf: 2 yr, depends_on: {any: [power]}, pool: yard, stock: seals, repair_delay: 1 h}
  - {id: diesel, count: 2, mttf: 1 yr, standby_for: power, start_failure: 2%, beta: 0.1, repairable: false}
  - {id: fan, mttf: 1 yr, rate_factors: [{while_down: valve, factor: 3}], repair_together: true}
up_when:
  all:
    - {at_least: 2, of: [power, {connected: [well, tank]}]}
    - {any: [main, {flow: {from: well, to: tank, at_least: 50}}]}
"""
MODELS = {"m.yaml": MODEL, "m.json": json.dumps(document_from_text(MODEL), indent=1)}

TABLE = """Name,From,To,Failure rate (1/yr),MTTR (h),Count,Capacity,Length (km),Part type
L1,Oslo,Bergen,0.5,12,2,10,460,fibre
L2,Bergen,"Tromsø, N",250 FIT,30 min,1,2.5,1200,radio
L3,"Tromsø, N",Oslo,1e-2,8,1,40,1100,fibre
"""
NETWORKS = {
    "n.csv": TABLE,
    "semi.csv": "Lines\n\nvon;nach;MTBF;MTTR;Availability\n;;yr;h;%\na;b;1,5;4;99,9\nb;c;1.200,0;8;99\n",
    "n.txt": "# a ring\n3 3\n1 2 0.5\n2 3 0.5\n3 1 2\n",
    "n.edges": "a b {'mttr': 4, 'mttf': 1000.0}\nb c {'mttr': 2, 'mttf': 500.0}\n",
    "n.gml": """graph [
  directed 0 label "Ring &amp; spur"
  node [ id 0 label "Oslo" Longitude 10.7 Latitude 59.9 ]
  node [ id 1 label "Rome" Longitude 12.5 Latitude 41.9 graphics [ x 1 y 2 ] ]
  node [ id 2 label "Bern" Longitude 7.4 Latitude 46.9 mttf "2 yr" mttr "1 h" ]
  edge [ source 0 target 1 mttr 4 ]
  edge [ source 1 target 2 failure_rate 1e-05 count 2 ]
]
""",
    "list.csv": """Subsystem,Equipment,Qty,Required,Redundancy,MTBF,Unit,MTTR,Status
Feed > A,Pump,3,2,,8000,h,04:30,active
Feed > B,Pump,2,,N+1,1.5,yr,1 d 4 h,active
Power,UPS,1,1,,5,yr,8 h,planned
""",
    "depots.csv": """From,To,mtbf,mttr,Depot,Crews,Spares,Stock level,Lead time,SRLG,Beta,Repairable,Cost
a,b,2,8,North,2,cable,3,1 wk,D1; D2,5%,yes,$900
b,c,9,,,,,,,D1,,no,
""",
    "matrix.csv": ",a,b,c\na,0,1,2\nb,1,0,1\nc,2,1,0\n",
    "n.tgf": "1 Mill\n2 Quay\n3 Farm\n#\n1 2 main\n2 3\n",
    "n.dot": """strict graph "Ring" { // three sites
  edge [mttr="4 h"]
  a [label=<<b>A</b>>, pos="1,2!"]
  subgraph cluster { b; c:n }
  a -- { b c } [count=2]
}
""",
    "n.geojson": """{"type": "FeatureCollection", "features": [
{"properties": {"name": "a"}, "geometry": {"type": "Point", "coordinates": [1, 2]}},
{"properties": {"from": "a", "to": "b"},
 "geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}},
{"id": "x", "geometry": {"type": "MultiLineString", "coordinates": [[[3, 4], [5, 6]]]}}
]}
""",
    "n.graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="d0" for="edge" attr.name="mttr"><default>4</default></key>
<key id="d1" for="node" yfiles.type="nodegraphics"/>
<graph edgedefault="undirected">
<node id="a"><data key="d1"><y:Geometry x="1" y="2" width="30" height="30"/></data></node>
<node id="box"><graph><node id="b"><data key="d1"><y:NodeLabel>B</y:NodeLabel></data></node></graph></node>
<edge id="main" source="a" target="b"><data key="d0">2.5</data></edge>
<edge source="b" target="c" directed="false"/>
</graph>
</graphml>
""",
    "n.gexf": """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
<graph defaultedgetype="undirected">
<attributes class="edge"><attribute id="0" title="mttr"><default>4</default></attribute></attributes>
<nodes><node id="a" label="A"><viz:position x="1" y="2"/></node>
<node id="b"/></nodes>
<edges><edge source="a" target="b" weight="2">
<attvalues><attvalue for="0" value="2.5"/></attvalues>
</edge></edges>
</graph></gexf>
""",
    "n.json": json.dumps(
        {
            "directed": False,
            "graph": {"name": "Pair"},
            "nodes": [{"id": "a", "pos": [10.7, 59.9]}, {"id": "b", "pos": [12.5, 41.9]}],
            "links": [{"source": 0, "target": 1, "mttr": 4, "capacity": 2.5}, [1, 0]],
        },
        indent=1,
    ),
    "sndlib.txt": """?SNDlib native format; type: network; version: 1.0
# network pair
NODES (
  A ( 10.7 59.9 )
  B ( 12.5 41.9 )
)
LINKS (
  L1 ( A B ) 40.00 0.00 0.00 0.00 ( 40.00 3290.00 )
)
DEMANDS (
  D1 ( A B ) 1 5.00 UNLIMITED
)
""",
    "sndlib.xml": """<network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes coordinatesType="geographical">
<node id="A"><coordinates><x>10.7</x><y>59.9</y></coordinates></node>
<node id="B"><coordinates><x>12.5</x><y>41.9</y></coordinates></node>
</nodes><links>
<link id="L1"><source>A</source><target>B</target>
<preInstalledModule><capacity>40</capacity></preInstalledModule></link>
</links></networkStructure></network>
""",
}
SHEET = "xl/worksheets/sheet1.xml"


def workbook_parts():
    book = openpyxl.Workbook()
    for row in (["From", "To", "MTBF (yr)", "MTTR"], ["a", "b", 1.5, "4 h"], ["b", "c", 2, 8]):
        book.active.append(row)
    book.save(data := io.BytesIO())
    with zipfile.ZipFile(data) as archive:
        # The properties hold the time of day, which would make one seed give different files.
        return {name: archive.read(name) for name in archive.namelist() if "core" not in name}


def zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return data.getvalue()
