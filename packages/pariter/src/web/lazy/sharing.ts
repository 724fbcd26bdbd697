export { dispatching, planning } from '@pariter/iter';
export { threading } from '@pariter/pool';
export { capturing } from '@pariter/transfer';
