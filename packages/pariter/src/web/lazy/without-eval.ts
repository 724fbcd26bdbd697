export { interpret } from '@pariter/runner-web';
export { parser } from '@pariter/transfer';
