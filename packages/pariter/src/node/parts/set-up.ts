import { createSetUpFinder, planSetUp } from '@pariter/runner-node';
import { loader } from 'pariter:loader';

export const findSetUp = createSetUpFinder(planSetUp, loader.home);
