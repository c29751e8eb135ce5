format: 1
name: Backbone with ducts and depots
description: >-
  The 50 cities again, where ten pairs of links leave town in one duct and three depots share a stock of
  cable. One dig cuts both links in a duct. Each depot has one crew for its region. Six times a year a storm
  makes every link fail ten times as often for half a day.
source: >-
  The network is germany50 from SNDlib (Orlowski, Pióro, Tomaszewski and Wessäly), by way of the topohub
  package. Its ducts, depots, stock, storms, rates, costs and target are illustrative
time_unit: h
defaults:
  failure_rate: 0.0001
  repair_rate: 0.1
  stock: Cable drums
  rate_factors: [{while_down: Calm weather, factor: 10}]
repair:
  pools:
    - {id: North, crews: 1, cost: 150000}
    - {id: West, crews: 1, cost: 150000}
    - {id: South, crews: 1, cost: 150000}
stocks:
  - {id: Cable drums, size: 4, lead_time: 3 d, cost: 8000}
nodes:
  # x is longitude × cos 51°, so that the map keeps its shape; y is latitude.
  - {id: Aachen, x: 3.8, y: 50.76}
  - {id: Koeln, x: 4.32, y: 50.94}
  - {id: Wesel, x: 4.01, y: 51.39}
  - {id: Trier, x: 4.2, y: 49.75}
  - {id: Augsburg, x: 6.86, y: 48.33}
  - {id: Ulm, x: 6.29, y: 48.4}
  - {id: Muenchen, x: 7.28, y: 48.15}
  - {id: Wuerzburg, x: 6.27, y: 49.78}
  - {id: Bayreuth, x: 7.29, y: 49.93}
  - {id: Leipzig, x: 7.79, y: 51.34}
  - {id: Chemnitz, x: 8.14, y: 50.84}
  - {id: Nuernberg, x: 6.94, y: 49.57}
  - {id: Berlin, x: 8.43, y: 52.52}
  - {id: Dresden, x: 8.64, y: 51.03}
  - {id: Schwerin, x: 7.21, y: 53.55}
  - {id: Magdeburg, x: 7.33, y: 52.14}
  - {id: Greifswald, x: 8.43, y: 54.09}
  - {id: Bielefeld, x: 5.35, y: 52.04}
  - {id: Muenster, x: 4.78, y: 51.97}
  - {id: Siegen, x: 5.05, y: 50.91}
  - {id: Hannover, x: 6.12, y: 52.38}
  - {id: Braunschweig, x: 6.64, y: 52.28}
  - {id: Hamburg, x: 6.29, y: 53.57}
  - {id: Kassel, x: 5.98, y: 51.32}
  - {id: Bremen, x: 5.57, y: 53.11}
  - {id: Oldenburg, x: 5.17, y: 53.11}
  - {id: Bremerhaven, x: 5.4, y: 53.54}
  - {id: Flensburg, x: 5.95, y: 54.77}
  - {id: Erfurt, x: 6.95, y: 50.98}
  - {id: Darmstadt, x: 5.44, y: 49.89}
  - {id: Frankfurt, x: 5.48, y: 50.12}
  - {id: Mannheim, x: 5.34, y: 49.49}
  - {id: Kaiserslautern, x: 4.88, y: 49.43}
  - {id: Dortmund, x: 4.69, y: 51.51}
  - {id: Essen, x: 4.42, y: 51.46}
  - {id: Duesseldorf, x: 4.26, y: 51.25}
  - {id: Kiel, x: 6.37, y: 54.34}
  - {id: Koblenz, x: 4.73, y: 50.4}
  - {id: Giessen, x: 5.46, y: 50.57}
  - {id: Fulda, x: 6.1, y: 50.56}
  - {id: Freiburg, x: 4.91, y: 47.98}
  - {id: Karlsruhe, x: 5.29, y: 49.01}
  - {id: Konstanz, x: 5.78, y: 47.66}
  - {id: Osnabrueck, x: 5.05, y: 52.28}
  - {id: Saarbruecken, x: 4.42, y: 49.23}
  - {id: Stuttgart, x: 5.73, y: 48.74}
  - {id: Kempten, x: 6.49, y: 47.72}
  - {id: Passau, x: 8.47, y: 48.57}
  - {id: Regensburg, x: 7.61, y: 49}
  - {id: Norden, x: 4.54, y: 53.6}
links:
  # A link belongs to the depot of the region that its middle lies in. A cost is that of a second cable.
  - {id: Aachen-Koeln, from: Aachen, to: Koeln, pool: West, depends_on: Duct Koeln west}
  - {id: Aachen-Wesel, from: Aachen, to: Wesel, pool: West}
  - {id: Aachen-Trier, from: Aachen, to: Trier, pool: West}
  - {id: Augsburg-Ulm, from: Augsburg, to: Ulm, pool: South}
  - {id: Augsburg-Muenchen, from: Augsburg, to: Muenchen, pool: South}
  - {id: Augsburg-Wuerzburg, from: Augsburg, to: Wuerzburg, pool: South}
  - {id: Bayreuth-Leipzig, from: Bayreuth, to: Leipzig, pool: South}
  - {id: Bayreuth-Chemnitz, from: Bayreuth, to: Chemnitz, pool: South}
  - {id: Bayreuth-Nuernberg, from: Bayreuth, to: Nuernberg, pool: South}
  - {id: Berlin-Leipzig, from: Berlin, to: Leipzig, pool: North, depends_on: Duct Berlin south}
  - {id: Berlin-Dresden, from: Berlin, to: Dresden, pool: North, depends_on: Duct Berlin south}
  - {id: Berlin-Schwerin, from: Berlin, to: Schwerin, pool: North}
  - {id: Berlin-Magdeburg, from: Berlin, to: Magdeburg, pool: North}
  - {id: Berlin-Greifswald, from: Berlin, to: Greifswald, pool: North}
  - {id: Bielefeld-Muenster, from: Bielefeld, to: Muenster, pool: North}
  - {id: Bielefeld-Siegen, from: Bielefeld, to: Siegen, pool: North}
  - {id: Bielefeld-Hannover, from: Bielefeld, to: Hannover, pool: North, depends_on: Duct Bielefeld east}
  - {id: Bielefeld-Braunschweig, from: Bielefeld, to: Braunschweig, pool: North, depends_on: Duct Bielefeld east}
  - {id: Braunschweig-Magdeburg, from: Braunschweig, to: Magdeburg, pool: North}
  - {id: Braunschweig-Hamburg, from: Braunschweig, to: Hamburg, pool: North, depends_on: Duct Hamburg south}
  - {id: Braunschweig-Hannover, from: Braunschweig, to: Hannover, pool: North}
  - {id: Braunschweig-Kassel, from: Braunschweig, to: Kassel, pool: North}
  - {id: Bremen-Oldenburg, from: Bremen, to: Oldenburg, pool: North}
  - {id: Bremen-Bremerhaven, from: Bremen, to: Bremerhaven, pool: North}
  - {id: Bremen-Hannover, from: Bremen, to: Hannover, pool: North}
  - {id: Bremerhaven-Flensburg, from: Bremerhaven, to: Flensburg, pool: North}
  - {id: Chemnitz-Dresden, from: Chemnitz, to: Dresden, pool: North, depends_on: Duct Dresden west}
  - {id: Chemnitz-Erfurt, from: Chemnitz, to: Erfurt, pool: North}
  - {id: Darmstadt-Frankfurt, from: Darmstadt, to: Frankfurt, pool: West}
  - {id: Darmstadt-Mannheim, from: Darmstadt, to: Mannheim, pool: West}
  - {id: Darmstadt-Kaiserslautern, from: Darmstadt, to: Kaiserslautern, pool: West}
  - {id: Dortmund-Essen, from: Dortmund, to: Essen, pool: North}
  - {id: Dortmund-Muenster, from: Dortmund, to: Muenster, pool: North}
  - {id: Dortmund-Siegen, from: Dortmund, to: Siegen, pool: West}
  - {id: Dortmund-Kassel, from: Dortmund, to: Kassel, pool: West}
  - {id: Dresden-Leipzig, from: Dresden, to: Leipzig, pool: North}
  - {id: Dresden-Erfurt, from: Dresden, to: Erfurt, pool: North, depends_on: Duct Dresden west}
  - {id: Duesseldorf-Essen, from: Duesseldorf, to: Essen, pool: West, cost: 50000}
  - {id: Duesseldorf-Koeln, from: Duesseldorf, to: Koeln, pool: West, depends_on: Duct Koeln west}
  - {id: Erfurt-Leipzig, from: Erfurt, to: Leipzig, pool: North}
  - {id: Erfurt-Kassel, from: Erfurt, to: Kassel, pool: South}
  - {id: Erfurt-Wuerzburg, from: Erfurt, to: Wuerzburg, pool: South}
  - {id: Essen-Wesel, from: Essen, to: Wesel, pool: West}
  - {id: Flensburg-Kiel, from: Flensburg, to: Kiel, pool: North, cost: 90000}
  - {id: Frankfurt-Koblenz, from: Frankfurt, to: Koblenz, pool: West}
  - {id: Frankfurt-Giessen, from: Frankfurt, to: Giessen, pool: West, depends_on: Duct Frankfurt north}
  - {id: Frankfurt-Fulda, from: Frankfurt, to: Fulda, pool: West, depends_on: Duct Frankfurt north}
  - {id: Freiburg-Karlsruhe, from: Freiburg, to: Karlsruhe, pool: South, cost: 140000}
  - {id: Freiburg-Konstanz, from: Freiburg, to: Konstanz, pool: South}
  - {id: Fulda-Kassel, from: Fulda, to: Kassel, pool: West, depends_on: Duct Kassel south}
  - {id: Fulda-Giessen, from: Fulda, to: Giessen, pool: West}
  - {id: Fulda-Wuerzburg, from: Fulda, to: Wuerzburg, pool: South}
  - {id: Giessen-Siegen, from: Giessen, to: Siegen, pool: West}
  - {id: Giessen-Kassel, from: Giessen, to: Kassel, pool: West, depends_on: Duct Kassel south}
  - {id: Greifswald-Schwerin, from: Greifswald, to: Schwerin, pool: North, cost: 160000}
  - {id: Hamburg-Schwerin, from: Hamburg, to: Schwerin, pool: North}
  - {id: Hamburg-Kiel, from: Hamburg, to: Kiel, pool: North}
  - {id: Hamburg-Hannover, from: Hamburg, to: Hannover, pool: North, depends_on: Duct Hamburg south}
  - {id: Hannover-Osnabrueck, from: Hannover, to: Osnabrueck, pool: North}
  - {id: Kaiserslautern-Koblenz, from: Kaiserslautern, to: Koblenz, pool: West}
  - {id: Kaiserslautern-Saarbruecken, from: Kaiserslautern, to: Saarbruecken, pool: South}
  - {id: Kaiserslautern-Karlsruhe, from: Kaiserslautern, to: Karlsruhe, pool: South, depends_on: Duct Karlsruhe west}
  - {id: Karlsruhe-Mannheim, from: Karlsruhe, to: Mannheim, pool: South}
  - {id: Karlsruhe-Saarbruecken, from: Karlsruhe, to: Saarbruecken, pool: South, depends_on: Duct Karlsruhe west}
  - {id: Karlsruhe-Stuttgart, from: Karlsruhe, to: Stuttgart, pool: South}
  - {id: Kempten-Konstanz, from: Kempten, to: Konstanz, pool: South}
  - {id: Kempten-Muenchen, from: Kempten, to: Muenchen, pool: South}
  - {id: Kiel-Schwerin, from: Kiel, to: Schwerin, pool: North}
  - {id: Koblenz-Koeln, from: Koblenz, to: Koeln, pool: West}
  - {id: Koblenz-Siegen, from: Koblenz, to: Siegen, pool: West}
  - {id: Koblenz-Trier, from: Koblenz, to: Trier, pool: West}
  - {id: Konstanz-Stuttgart, from: Konstanz, to: Stuttgart, pool: South}
  - {id: Leipzig-Magdeburg, from: Leipzig, to: Magdeburg, pool: North}
  - {id: Magdeburg-Schwerin, from: Magdeburg, to: Schwerin, pool: North}
  - {id: Muenchen-Passau, from: Muenchen, to: Passau, pool: South}
  - {id: Muenchen-Nuernberg, from: Muenchen, to: Nuernberg, pool: South, depends_on: Duct Muenchen north}
  - {id: Muenchen-Regensburg, from: Muenchen, to: Regensburg, pool: South, depends_on: Duct Muenchen north}
  - {id: Muenster-Osnabrueck, from: Muenster, to: Osnabrueck, pool: North}
  - {id: Norden-Wesel, from: Norden, to: Wesel, pool: North, depends_on: Duct Wesel north}
  - {id: Norden-Oldenburg, from: Norden, to: Oldenburg, pool: North, cost: 110000}
  - {id: Nuernberg-Wuerzburg, from: Nuernberg, to: Wuerzburg, pool: South}
  - {id: Nuernberg-Regensburg, from: Nuernberg, to: Regensburg, pool: South}
  - {id: Oldenburg-Wesel, from: Oldenburg, to: Wesel, pool: North, depends_on: Duct Wesel north}
  - {id: Oldenburg-Osnabrueck, from: Oldenburg, to: Osnabrueck, pool: North}
  - {id: Passau-Regensburg, from: Passau, to: Regensburg, pool: South, cost: 130000}
  - {id: Saarbruecken-Trier, from: Saarbruecken, to: Trier, pool: West}
  - {id: Stuttgart-Ulm, from: Stuttgart, to: Ulm, pool: South}
  - {id: Stuttgart-Wuerzburg, from: Stuttgart, to: Wuerzburg, pool: South}
components:
  - {id: Duct Berlin south, mttf: 5 yr, mttr: 18 h, pool: North, rate_factors: []}
  - {id: Duct Bielefeld east, mttf: 5 yr, mttr: 18 h, pool: North, rate_factors: []}
  - {id: Duct Dresden west, mttf: 5 yr, mttr: 18 h, pool: North, rate_factors: []}
  - {id: Duct Hamburg south, mttf: 5 yr, mttr: 18 h, pool: North, rate_factors: []}
  - {id: Duct Wesel north, mttf: 5 yr, mttr: 18 h, pool: West, rate_factors: []}
  - {id: Duct Frankfurt north, mttf: 5 yr, mttr: 18 h, pool: West, rate_factors: []}
  - {id: Duct Kassel south, mttf: 5 yr, mttr: 18 h, pool: West, rate_factors: []}
  - {id: Duct Koeln west, mttf: 5 yr, mttr: 18 h, pool: West, rate_factors: []}
  - {id: Duct Karlsruhe west, mttf: 5 yr, mttr: 18 h, pool: South, rate_factors: []}
  - {id: Duct Muenchen north, mttf: 5 yr, mttr: 18 h, pool: South, rate_factors: []}
  # A storm is this component's down time. It names no pool, so it waits for no crew.
  - {id: Calm weather, mttf: 1460 h, mttr: 12 h, stock: none, rate_factors: []}
up_when: {connected: all}
target: 99.998%
