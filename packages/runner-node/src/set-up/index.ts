export { createSetUpFinder, type PlanSetUp } from './finder.js';
export { planSetUp } from './plan/planner.js';
export { followedSetUp, setUpRunner } from './replay/replay.js';
export { block as refuseInReplay } from './replay/guarded-context.js';
export type { SetUpPlan } from './plan.js';
