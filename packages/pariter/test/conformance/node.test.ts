import * as pariter from 'pariter';
import { casesFor } from './suite.js';

for (const { name, run } of casesFor({ captures: true, sharedMemory: true, threads: true })) {
  test(name, async () => void (await run(pariter)));
}
