<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="stabcheck" tests="1" failures="1" errors="0" skipped="0" time="0.001">
  <testsuite name="routes.stab" tests="1" failures="1" errors="0" skipped="0" time="0.001">
    <testcase classname="routes" name="near on office.graphml" time="0.001" file="routes.stab" line="24">
      <failure message="the predicate of near is false after step 1">the predicate of near is false after step 1

near fails on office.graphml: 1 step from the clean start

  input  hall.uid = 2, desk.uid = 1, café.uid = 3
         hall.weight[desk] = 1, desk.weight[café] = 2
  start  hall: ranking = (leader: 1, far: false), seen = {}, log = []
         desk: ranking = (leader: 1, far: false), seen = {}, log = []
         café: ranking = (leader: 1, far: false), seen = {}, log = []

   step  line  hall                      desk                      café
&gt;     1    13  .                         .                         ranking := (leader: 1, far: true)

  the predicate of near is false after step 1
  routes.stab:13: rule ranking != proof -&gt; ranking := proof
</failure>
    </testcase>
  </testsuite>
</testsuites>
