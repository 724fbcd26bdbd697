import { planSetUp } from '@pariter/runner-node';
import { parser } from '@pariter/transfer';

/** All that needs acorn, as one program. */
export const main = { parser, planSetUp };
