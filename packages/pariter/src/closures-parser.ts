export { parser as main } from '@pariter/transfer';
