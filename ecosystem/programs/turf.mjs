import { compare } from '../compare.cjs';
import * as turf from '@turf/turf';
const zone = turf.polygon([
  [
    [0, 0],
    [2, 0],
    [2, 2],
    [0, 2],
    [0, 0],
  ],
]);

const items = [
  [1, 1],
  [3, 3],
  [0.5, 1],
  [9, 1],
];
await compare(items, {
  parallel: (source) =>
    source
      .map((c) => ({
        inside: turf.booleanPointInPolygon(turf.point(c), zone),
        area: turf.area(turf.buffer(turf.point(c), 1)),
      }))
      .collect(),
  loop: (list) =>
    list.map((c) => ({
      inside: turf.booleanPointInPolygon(turf.point(c), zone),
      area: turf.area(turf.buffer(turf.point(c), 1)),
    })),
});
