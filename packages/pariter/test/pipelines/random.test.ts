import { createPool } from 'pariter';
import { testRandomPipelines } from '../support/random-pipelines.js';
import { eachMode } from '../support/threads.js';

// More threads than most test machines have cores, so that they are often interrupted.
const pool = createPool({ threads: 4 });
afterAll(() => pool.terminate());

describe.each(eachMode)('%s', (_name, mode) => testRandomPipelines(() => pool, mode, 250));
