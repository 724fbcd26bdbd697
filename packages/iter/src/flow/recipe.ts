import type { Fallibility } from '@pariter/fallible';
import type { State } from './callback.js';
import type { Plan } from './flow.js';

/** What a pipeline is, apart from its settings. */
export interface Recipe {
  readonly plan: Plan;
  /** What further callbacks get after their item. */
  readonly state: State | undefined;
  readonly fallibility: Fallibility;
}
