import { range } from 'pariter';

globalThis.outcome = range(1000)
  .map((n) => n * n)
  .sum();
