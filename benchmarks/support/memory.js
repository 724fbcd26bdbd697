/**
 * Runs `work`, and gives its result with how many megabytes the process grew by at its peak. The
 * operating system keeps the peak, so workers count and nothing falls between two readings.
 */
export async function withPeakGrowth(work) {
  globalThis.gc();
  const before = process.memoryUsage.rss();
  const result = await work();
  return { result, megabytes: (process.resourceUsage().maxRSS * 1024 - before) / 1e6 };
}
