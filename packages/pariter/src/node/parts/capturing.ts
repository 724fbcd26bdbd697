export { capturing } from '@pariter/transfer';
