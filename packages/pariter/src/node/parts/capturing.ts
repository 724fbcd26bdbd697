import { registerFileEntries } from '@pariter/runner-node';

export { capturing } from '@pariter/transfer';

registerFileEntries();
