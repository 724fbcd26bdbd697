export enum Region {
  EU = 'eu',
  US = 'us',
}
const RATES: Record<Region, number> = { [Region.EU]: 0.2, [Region.US]: 0.1 };
export const taxFor = (r: Region, n: number): number => n * RATES[r];
