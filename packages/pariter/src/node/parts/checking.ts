export { checking } from '@pariter/transfer';
