import { churn } from '../../support/churn.js';

export const ROUNDS = 1000;

export const work = (seed) => churn(seed, ROUNDS);
