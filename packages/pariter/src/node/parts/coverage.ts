export { mergeCounts, takeCounts } from '@pariter/runner-node';
