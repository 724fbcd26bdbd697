export { parser } from '@pariter/transfer';
