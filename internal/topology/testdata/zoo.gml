Creator "a [planner]"
# The second NO must not take the name that the last node was given.
graph [
  node [ id 0 label "Köln" Longitude 7 Latitude 51 ]
  node [ id 1 label "NO" Longitude 7.0 Latitude 5.2E1 graphics [ x 3 ] ]
  node [ id 007 ]
  node [ id 3 label "NO" ]
  node [ id 4 label "NO#2" ]
  node [ id 5 label "R&reg &amp; &ouml;" ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 length "2500 m" ]
  edge [ source 007 target 007 ]
  edge [ source 3 target 007 dist 80.04 ]
  edge [ source 4 target 5 ]
]
