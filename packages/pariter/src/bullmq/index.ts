// The values of `pariter/bullmq`. Their declarations are in exports.ts.
import type * as declared from './exports.js';
import { loadPlatform, part } from './part.js';

const platform = loadPlatform();

export const ClusterError: typeof declared.ClusterError = part.ClusterError;

export const connectCluster: typeof declared.connectCluster = (options) =>
  part.connect(platform, options);
