import { CallerModules } from '@pariter/runner-node';
import { createImporting } from '@pariter/transfer';
import { loader } from 'pariter:loader';

export const importing = createImporting(new CallerModules(loader.home));
