import { CallerModules } from '@pariter/runner-node';
import { createImporting } from '@pariter/transfer';

export const importing = createImporting(new CallerModules());
