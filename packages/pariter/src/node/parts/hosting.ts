import { WorkerModules } from '@pariter/runner-node';
import { loader } from 'pariter:loader';

export const host = new WorkerModules(loader.home);
