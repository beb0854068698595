// Carrier and Rule nodes need no constraint, and a scenario without a weight counts as 1. It is written out
// so that it can be scaled. The version keeps out an earlier release, which would plan without the rules.
MATCH (:PlannerNetwork)-[:HAS_SCENARIO]->(c:PlannerData) WHERE c.weight IS NULL SET c.weight = 1;
