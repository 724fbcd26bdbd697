import { evaluate, modules, setUpRunner } from '@pariter/runner-node';
import { createRevive, type Revive } from '@pariter/transfer';

export { evaluate };

/** How callbacks arrive on a worker. */
export const revive: Revive = createRevive({ evaluate, modules, setUp: setUpRunner });
