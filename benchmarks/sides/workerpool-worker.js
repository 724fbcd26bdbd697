import workerpool from 'workerpool';
import run from './pool-worker.js';

workerpool.worker({ run });
