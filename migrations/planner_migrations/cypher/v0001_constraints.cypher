// Constraints sit on the product's own labels, so they never bind other people's nodes.
CREATE CONSTRAINT planner_schema IF NOT EXISTS FOR (n:PlannerSchema) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT planner_network IF NOT EXISTS FOR (n:PlannerNetwork) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT planner_plan IF NOT EXISTS FOR (n:PlannerPlan) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT planner_lease IF NOT EXISTS FOR (n:PlannerLease) REQUIRE n.key IS UNIQUE;
CREATE CONSTRAINT planner_stage IF NOT EXISTS FOR (n:PlannerStage) REQUIRE n.key IS UNIQUE;
